package infra_test

import (
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/tool/doctor"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/internal/tool/setup"
)

var mistypedZones = []string{"Europe/Berlim", "europe/berlin", "Europe/BERLIN", "Europe", "Local", "localtime", "posix/Europe/Berlin", "CEST", "UTC+1", ""}

func namesZone(message, zone string) bool {
	return zone == "" && strings.Contains(message, "TimeZone is blank") || strings.Contains(message, fmt.Sprintf("TimeZone %q", zone))
}

func TestNoFunctionThatHasTheTimeZoneStartsWithAMistypedOne(t *testing.T) {
	for name, f := range template.Functions() {
		if f.Environment.Variables["TIME_ZONE"] == "" {
			continue
		}
		for _, zone := range mistypedZones {
			s, err := sandbox.Start(t.Context(), sandbox.Config{Console: &sandbox.Console{}, Parameters: stack.Parameters{EventBusName: "any", MailFrom: "it@corp.example", ReviewMailTo: "hr@corp.example"}, Adjust: func(starting string, env *function.Env) {
				getenv := env.Getenv
				env.Getenv = func(variable string) string {
					if starting == name && variable == "TIME_ZONE" {
						return zone
					}
					return getenv(variable)
				}
			}})
			if err == nil {
				_ = s.Close()
			}
			if !namesZone(fmt.Sprint(err), zone) {
				t.Errorf("%s starts in %q with the error %v", name, zone, err)
			}
		}
	}
}

func TestDoctorAndInitNameAMistypedTimeZone(t *testing.T) {
	running := startSandbox(t, sandbox.Config{})
	s := running.Stack
	s.AWS.BaseEndpoint, s.AWS.HTTPClient = &running.Endpoint, function.PlainBodies{HTTPClient: http.DefaultClient}
	settings := func(zone string) (found doctor.Check) {
		s.TimeZone = zone
		doctor.Doctor{Report: func(c doctor.Check) {
			if c.Name == "settings" {
				found = c
			}
		}}.Stack(t.Context(), s)
		return found
	}
	for _, zone := range mistypedZones {
		if c := settings(zone); c.Result != doctor.Fail || !namesZone(c.Detail, zone) {
			t.Errorf("of %q, doctor says %v", zone, c)
		}
		if err := (setup.Config{Parameters: stack.Parameters{TimeZone: zone}}).Check(); zone != "" && !namesZone(fmt.Sprint(err), zone) {
			t.Errorf("of %q, init says %v", zone, err)
		}
	}
	for _, zone := range []string{"UTC", "Europe/Berlin", "Etc/GMT+5", "America/Argentina/Buenos_Aires", "America/Port-au-Prince"} {
		equal(t, zone, settings(zone).Result, doctor.OK)
	}
}

// On macOS such a name loads, so that only this tells it from what Lambda takes.
func TestAZoneInTheWrongCaseIsToldItsSpelling(t *testing.T) {
	if _, err := os.Stat("/usr/share/zoneinfo/America/New_York"); err != nil {
		t.Skip("this system has no zone database")
	}
	if _, err := function.ParseZone("America/New_york"); !strings.HasSuffix(fmt.Sprint(err), "must be written America/New_York") {
		t.Error(err)
	}
}

func TestEveryProgramCarriesTheZoneDatabase(t *testing.T) {
	programs := []string{"../cmd/helixprov"}
	for _, f := range template.Functions() {
		programs = append(programs, "../"+f.CodeURI)
	}
	for _, program := range programs {
		if linked := must(exec.CommandContext(t.Context(), "go", "list", "-deps", program).Output()); !slices.Contains(strings.Fields(string(linked)), "time/tzdata") {
			t.Errorf("%s lacks time/tzdata", program)
		}
	}
}
