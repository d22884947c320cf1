package templates

func resultantTemplates() []template { return nil }
