package proof

// Status is where HR says a person stands. It is empty if HR does not say.
type Status string

// The statuses.
const (
	Active     Status = "active"
	OnLeave    Status = "leave"
	Onboarding Status = "onboarding"
	Terminated Status = "terminated"

	// Inactive is what some systems call both those who have left and those
	// who are yet to start.
	Inactive Status = "inactive"

	// GardenLeave is for someone who is still paid, and has had their last day of work.
	GardenLeave Status = "garden_leave"
)

// Off reports whether s says that someone does not work here.
func (s Status) Off() bool { return s == Terminated || s == Inactive || s == GardenLeave }

// works reports whether s says that someone is employed.
func (s Status) works() bool { return s == Active || s == OnLeave }
