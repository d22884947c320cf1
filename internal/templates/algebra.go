package templates

func algebraTemplates() []template { return nil }
