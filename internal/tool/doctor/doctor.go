// Package doctor checks a tenant and a stack, and observes how the tenant
// behaves where BMC's documentation is silent.
package doctor

import (
	"errors"
	"fmt"

	"github.com/helixprov/helixprov/internal/platform/secret"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Result is how a check came out.
type Result string

// The results.
const (
	OK   Result = "ok"
	Warn Result = "warn"
	Fail Result = "fail"
)

// Check is one finding. Its JSON form is the output of "doctor --json".
type Check struct {
	Name   string `json:"check"`
	Result Result `json:"result"`
	Detail string `json:"detail"`
	Remedy string `json:"remedy,omitempty"`
}

// Doctor makes checks.
type Doctor struct {
	// Report is given each check as soon as it is made. It is required.
	Report func(Check)

	// Write allows one test user to be created, changed and deleted.
	Write bool

	// AuthType is the test user's. If empty, it is the stack's, or IMS_AUTH.
	AuthType string
}

func (d Doctor) ok(name, format string, args ...any) {
	d.Report(Check{Name: name, Result: OK, Detail: fmt.Sprintf(format, args...)})
}

func (d Doctor) warn(name, detail, remedy string) { d.Report(Check{name, Warn, detail, remedy}) }

// failed reports err, if there is one, with the remedy.
func (d Doctor) failed(name string, err error, remedy string) bool {
	if err != nil {
		d.Report(Check{name, Fail, err.Error(), remedy})
	}
	return err != nil
}

// callFailed is failed for a call to Helix.
func (d Doctor) callFailed(name string, err error) bool {
	remedy := "Check that the URL is the tenant's Portal, that it can be reached from here, and that it is not in maintenance."
	switch {
	case errors.Is(err, secret.ErrUntrusted):
		remedy = "Give the certificate of the authority that issued the tenant's. The check cannot be turned off."
	case errors.Is(err, helix.ErrCredentials):
		remedy = "Check both halves of the access key, that it is enabled and has not expired, and that the URL and any tenant id are this tenant's."
	case errors.Is(err, helix.ErrForbidden):
		remedy = "In Portal, give the access key a role that may list, create, change and delete users."
	case errors.Is(err, helix.ErrRejected):
		remedy = "Helix refused the data. For a new user, check the auth type."
	}
	return d.failed(name, err, remedy)
}
