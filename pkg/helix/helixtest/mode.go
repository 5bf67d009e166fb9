package helixtest

import "time"

// Mode picks one answer to each question that BMC's documentation leaves open.
// The zero Mode is the plainest reading.
type Mode struct {
	// Name identifies the mode in test output.
	Name string

	// ErrorStatus is the HTTP status for an unknown user, missing names and a
	// duplicate. If zero, they are 404, 400 and 500.
	ErrorStatus int

	// CreatedStatus is the HTTP status for a new user. If zero, it is 200.
	CreatedStatus int

	// Match is how a search compares values.
	Match Match

	// LoginFilter is what a search on principal_id does.
	LoginFilter LoginFilter

	// MaxPageSize caps the size of a page. If zero, there is no cap.
	MaxPageSize int

	// ListPersonsOnly makes a list without userTypes return type PERSON alone.
	ListPersonsOnly bool

	// SearchLag is how long a created user stays out of lists and searches.
	SearchLag time.Duration

	// ForbidPatch refuses every PATCH with a 401.
	ForbidPatch bool

	// ForbidWithCode makes that a 403 with a code of Portal's own.
	ForbidWithCode bool

	// HideDeactivated leaves users whose status is not ENABLE out of lists and searches.
	HideDeactivated bool

	// KeysOutliveUsers lets a personal access key work after its user is deleted.
	KeysOutliveUsers bool

	// Outage is the reply while the server is down. If zero, it is [BadGateway].
	Outage Fault
}

// Match is a way to compare a search value with a field.
type Match int

// The ways to compare.
const (
	MatchExact Match = iota
	MatchIgnoreCase
	MatchSubstring
)

// LoginFilter is a way to treat a search on principal_id.
type LoginFilter int

// The ways to treat it.
const (
	LoginFilterWorks LoginFilter = iota
	LoginFilterRefused
	LoginFilterIgnored
)

// Modes returns the zero Mode and one mode for each other possible answer.
func Modes() []Mode {
	return []Mode{
		{Name: "plain"},
		{Name: "errors-400", ErrorStatus: 400},
		{Name: "errors-500", ErrorStatus: 500},
		{Name: "created-201", CreatedStatus: 201},
		{Name: "search-ignores-case", Match: MatchIgnoreCase},
		{Name: "search-substring", Match: MatchSubstring},
		{Name: "login-filter-refused", LoginFilter: LoginFilterRefused},
		{Name: "login-filter-ignored", LoginFilter: LoginFilterIgnored},
		{Name: "small-pages", MaxPageSize: 3},
		{Name: "list-persons-only", ListPersonsOnly: true},
		{Name: "search-lags", SearchLag: 2 * time.Minute},
		{Name: "patch-forbidden", ForbidPatch: true},
		{Name: "patch-forbidden-403", ForbidPatch: true, ForbidWithCode: true},
		{Name: "deactivated-unlisted", HideDeactivated: true},
		{Name: "keys-outlive-users", KeysOutliveUsers: true},
		{Name: "throttled", Outage: Throttled(0)},
		{Name: "throttled-retry-after", Outage: Throttled(90 * time.Second)},
		{Name: "unavailable-503", Outage: Fault{Status: 503, Body: htmlPage("503 Service Unavailable")}},
		{Name: "maintenance-200", Outage: Maintenance()},
	}
}
