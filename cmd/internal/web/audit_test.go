package web

import (
	"crypto/sha256"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/isewan/isewan/cmd/internal/access"
)

func TestAnUploadedBundleIsChecked(t *testing.T) {
	bundle := string(must(os.ReadFile("../../isewan/testdata/format-1/bundle.zip")))
	form := newOffice(t, "Sample Fire").founder("founder").get("/verify/bundle").want(200, "no evidence to an auditor")
	form.submit("/verify/bundle", "bundle@bundle.zip", bundle).want(200, "figures were derived again", "own key").lacks("--key").inspect()
	form.submit("/verify/bundle", "bundle@bundle.zip", bundle[:999]).want(409, "is damaged").lacks("passed")
}

func TestAnAuditorDownloadsAnUploadedFileAsItCameAndASample(t *testing.T) {
	o := newOffice(t, "Sample Fire").stock()
	founder := o.founder("founder")
	founder.get("/sources").submit("/sources/keep", "keep", "on").want(200, "are kept as they came")
	founder.uploadClaims(claims, "force", "on").submit(confirmClaims).want(200)
	outsider := founder.invite("outsider", access.Auditor)
	hash := fmt.Sprintf("%x", sha256.Sum256([]byte(claims)))
	outsider.get("/sources").want(200, hash).inspect()
	if got := outsider.get("/sources/file?source=" + hash).Body.String(); got != claims {
		t.Errorf("the kept file is %q", got)
	}
	const sample = "/sample?figure=claims.line.fire.net_paid&as_of=2025-03-31&sample_size=5&sample_seed="
	if got := outsider.get(sample + "1").Body.String(); !strings.HasPrefix(got, "PK") {
		t.Errorf("the sample is %.200q", got)
	}
	founder.get("/sources").submit("/sources/delete", "source", hash, "reason", "retention ended").want(200, "retention ended")
	outsider.get("/sources/file?source=" + hash).want(404)
}
