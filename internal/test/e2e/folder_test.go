package e2e_test

import (
	"slices"
	"testing"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/metric"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
)

const (
	parentsFile = rosterHeader + "1,Ines,Faber,ines@corp.example,IT,2020-01-06,,Active\n"
	subsFile    = rosterHeader + "1,Ben,Kato,ben@sub.example,IT,2020-01-06,,Active\n"
)

func (w *world) uploadAs(key, text string) map[string]string {
	w.putRoster(key, text)
	return w.rosterReport(key)
}

func TestAnUploadIsReadAsTheSourceOfItsFirstFolder(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{
		Scope: `source == "sub" or department == "IT"`, RosterDateOrder: "mdy", RosterSources: "de,sub(date-order=dmy;encoding=windows-1250;id=Karta)",
	}))
	w.contains("the parent's report", w.uploadAs("hr/staff.csv", parentsFile)[""], `"hr" is not in RosterSources`)
	report := w.uploadAs("sub/2027/staff.csv", "Karta;First Name;Last Name;Work Email;Hire Date;Termination Date\n1;\xa3ucja;Nowak;lucja@sub.example;01/02/2020;02/04/2027\n")
	w.contains("the subsidiary's report", report["sub:1"], "joiner", "last day 2027-04-02")
	w.wantLogins("ines@corp.example", "lucja@sub.example")
	w.equal("her name", w.user("lucja@sub.example").FirstName, "Łucja")
	w.equal("alarms, though the file has no department", w.metric(string(metric.HRReadsFailed)), 0)
	w.wantReviews()
	w.wantDead()
}

func TestAnUploadThatJustMissesASourcesFolderIsRefused(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{Scope: itOnly, RosterSources: "sub"}))
	keys := []string{"SUB/staff.csv", "sbu/staff.csv", "subs/staff.csv", "hr/sub/staff.csv", "sub /staff.csv"}
	for _, key := range keys {
		w.contains("the report of "+key, w.uploadAs(key, subsFile)[""], "error", "looks like the source sub")
	}
	w.wantLogins()
	w.wantDead(slices.Repeat([]refusal.Reason{refusal.InvalidEvent}, len(keys))...)

	byHand := rosterHeader + "sub:1,Ben,Kato,ben@sub.example,IT,2020-01-06,,Active\n"
	w.contains("a file whose ids have the prefix", w.uploadAs("hr/sub/staff.csv", byHand)["sub:1"], "joiner")
}

func TestTheUploadsOfASourceThatIsNoLongerListedAreRefused(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{Scope: itOnly}))
	byHand := rosterHeader + "sub:1,Ben,Kato,ben@sub.example,IT,2020-01-06,,Active\n"
	w.uploadAs("sub/first.csv", byHand)
	w.contains("ids that have their prefix", w.uploadAs("sub/second.csv", byHand)["sub:1"], "unchanged")
	w.contains("ids that lack it", w.uploadAs("sub/third.csv", subsFile)[""], "error", "the ledger has person sub:1")
	w.wantDead(refusal.InvalidEvent)
	w.wantReviews()
}

func TestTwoSourcesThatLoseTheirZerosAreTwoReviews(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{Scope: itOnly, RosterSources: "sub"}))
	for _, zeros := range []string{"00", ""} {
		w.uploadAs("staff.csv", rosterHeader+zeros+parentsFile[len(rosterHeader):])
		w.uploadAs("sub/staff.csv", rosterHeader+zeros+subsFile[len(rosterHeader):])
	}
	w.wantReviews(lifecycle.Handover, lifecycle.Handover)
}
