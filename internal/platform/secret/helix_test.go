package secret_test

import (
	"strings"
	"testing"

	"github.com/helixprov/helixprov/internal/platform/secret"
)

func TestAMalformedSecretIsRefusedWithoutBeingQuoted(t *testing.T) {
	for _, value := range []string{"", `{"access_key":"hunter2"}`, `{"access_key":"hunter2",`, `{"access_key":["hunter2"]}`, "key hunter2", `"hunter2"`} {
		if _, err := secret.ParseHelix(value); err == nil || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%q gave %v", value, err)
		}
	}
}
