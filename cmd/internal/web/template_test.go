package web

import "testing"

func TestTheLossTemplateIsOfferedAndImports(t *testing.T) {
	p := newOffice(t, "Sample Fire").founder("founder")
	p.get("/models").click("CSV").want(200)
	form := p.get("/models/import")
	template := form.click("CSV").Body.String()
	form.submit("/models/import", "file@losses.csv", template, "effective", "2025-04-01", "years", "700").want(200, "70 years 91,000")
	p.get("/templates/policies").want(404)
	p.get("/imports/losses").want(404)
}
