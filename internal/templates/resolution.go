package templates

func resolutionTemplates() []template { return nil }
