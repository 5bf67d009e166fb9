package match_test

import (
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/internal/rule/names"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

var zoeLeft = time.Date(2026, time.December, 21, 0, 0, 0, 0, time.UTC)

// zoe was Zoe Lind until she married, and has left.
func zoe(t *testing.T, source string) lifecycle.Record {
	r := lifecycle.Record{ID: "1"}
	for _, e := range []event.Event{
		{Type: event.Onboard, OccurredAt: zoeLeft.AddDate(-2, 0, 0), Person: event.Person{Email: "zoe.weber@a.example", FirstName: "Zoe", LastName: "Lind"}},
		{Type: event.Update, OccurredAt: zoeLeft.AddDate(-1, 0, 0), Person: event.Person{LastName: "Weber"}},
		{Type: event.Offboard, OccurredAt: zoeLeft, Source: source},
	} {
		var err error
		if r, err = r.Merge(e, time.UTC, e.OccurredAt); err != nil {
			t.Fatal(err)
		}
	}
	return r
}

func signOn(r lifecycle.Record, now time.Time, u helix.User, standing match.Standing) match.Sign {
	var leavers match.Leavers
	if l, left := match.LeaverOf(r, now); left {
		leavers.Add(l)
	}
	for _, found := range leavers.Lookalikes(u, standing) {
		return found.Sign
	}
	return match.NoSign
}

func TestWhichAccountsMayBeALeavers(t *testing.T) {
	made := func(days int) string { return zoeLeft.AddDate(0, 0, days).Format(time.RFC3339) }
	never := zoe(t, "")
	deleted := never.Adopted(helix.User{ID: "own", PrincipalID: "zw1", FirstName: "Zozo", LastName: "Weber"}, zoeLeft).Gone(zoeLeft, zoeLeft)
	for _, c := range []struct {
		user helix.User
		want match.Sign
	}{
		{helix.User{FirstName: "Zoe", LastName: "Weber"}, match.TheirName},
		{helix.User{FirstName: "WEBER", LastName: "Zoë Marie", CreatedDateTime: made(-400)}, match.TheirName},
		{helix.User{FirstName: "Zoe", LastName: "Lind", CreatedDateTime: made(3)}, match.TheirName},
		{helix.User{FullName: "Weber, Zoe (admin)"}, match.TheirName},
		{helix.User{FirstName: "Admin", LastName: "Account", FullName: "Zoe Weber"}, match.TheirName},
		{helix.User{PrincipalID: "adm-zoe.weber"}, match.TheirName},
		{helix.User{FirstName: "Team", LastName: "Box", Email: "Zoe.Weber@a.example"}, match.TheirHandle},
		{helix.User{FirstName: "Zoe", LastName: "Weber", CreatedDateTime: made(8)}, match.NoSign},
		{helix.User{FirstName: "Soren", LastName: "Weber"}, match.NoSign},
		{helix.User{LastName: "Weber"}, match.NoSign},
		{helix.User{}, match.NoSign},
	} {
		c.user.ID = "7"
		for _, r := range []lifecycle.Record{never, deleted} {
			if got := signOn(r, zoeLeft, c.user, match.Standing{}); got != c.want {
				t.Errorf("%+v: got %q, want %q", c.user, got, c.want)
			}
		}
	}

	u := helix.User{ID: "7", FirstName: "Zoe", LastName: "Weber"}
	if signOn(deleted, zoeLeft, helix.User{ID: "7", FullName: "Zozo Weber"}, match.Standing{}) != match.TheirName {
		t.Error("the name on their deleted account does not count")
	}
	for why, got := range map[string]match.Sign{
		"it is linked":             signOn(never, zoeLeft, u, match.Standing{Linked: true}),
		"it is protected":          signOn(never, zoeLeft, u, match.Standing{Protected: true}),
		"an operator unlinked it":  signOn(never.Adopted(u, zoeLeft).Disown(u.ID, "", zoeLeft), zoeLeft, u, match.Standing{}),
		"an operator ruled it out": signOn(deleted.Disown(u.ID, "", zoeLeft), zoeLeft, u, match.Standing{}),
		"it was just deleted":      signOn(never.Adopted(u, zoeLeft).Gone(zoeLeft, zoeLeft), zoeLeft, u, match.Standing{}),
		"she has not left yet":     signOn(never, zoeLeft.Add(-time.Hour), u, match.Standing{}),
		"she left only the scope":  signOn(zoe(t, lifecycle.ScopeSource), zoeLeft, u, match.Standing{}),
	} {
		if got != match.NoSign {
			t.Errorf("the account is named although %s", why)
		}
	}
}

func TestTheIndexLosesNoWayToWriteAName(t *testing.T) {
	read := func(text string) names.Name {
		if first, last, ok := strings.Cut(text, "|"); ok {
			return names.Name{First: first, Last: last}
		}
		return names.Name{Full: text}
	}
	for line := range strings.Lines(strings.TrimSpace(agreeingNames)) {
		a, b, _ := strings.Cut(strings.TrimSpace(line), " ~ ")
		for _, pair := range [][2]names.Name{{read(a), read(b)}, {read(b), read(a)}} {
			var leavers match.Leavers
			leavers.Add(match.Leaver{Names: pair[:1]})
			if len(leavers.Lookalikes(helix.User{FirstName: pair[1].First, LastName: pair[1].Last, FullName: pair[1].Full}, match.Standing{})) != 1 {
				t.Errorf("%s is not found as %s", pair[0], pair[1])
			}
		}
	}
}

const agreeingNames = `
	Ines|Faber ~ INES|faber
	Ines|Faber ~ Faber|Ines
	Ines|Faber ~ Faber, Ines
	Ines|Faber ~ Ines Faber|
	Ines|Faber ~ Dr. Ines|Faber (extern)
	Ines|Faber ~ Ines [she/her]|Faber
	Ines|Faber ~ Ines Maria|Faber
	Ines|Faber ~ Ines M.|Faber
	Ines Maria|Faber ~ Ines M.|Faber
	Ines Maria|Faber ~ Ines|Maria Faber
	Ines|Faber ~ Ines|Faber-Lind
	Ines|Faber ~ Ｉｎｅｓ|Ｆａｂｅｒ
	Jörg|Müller ~ Joerg|Mueller
	Jorg|Muller ~ Joerg|Mueller
	Jörg|Weiß ~ JORG|WEISS
	Zoë|Åberg ~ Zoe|Aaberg
	Søren|Kjær ~ Soeren|Kjaer
	Søren|Kjær ~ Soren|Kjar
	Łukasz|Wałęsa ~ Lukasz|Walesa
	Đorđe|Petrović ~ Djordje|Petrovic
	Işıl|Çelik ~ ISIL|CELIK
	Thị Lan|Nguyễn ~ Lan|Nguyen
	Minh|Lê ~ Le|Minh
	Seán|O’Brien ~ Sean|OBrien
	Seán|O'Brien ~ Sean|O Brien
	Jean-Luc|D´Arcy ~ Jean Luc|Darcy
	Mary Ann|McKay ~ Maryann|Mc Kay
	Pieter|van der Berg ~ Pieter|Berg, van der
	Pieter|van der Berg ~ Pieter|Berg
	Pieter|van der Berg ~ Pieter Jan|Vanderberg
	María José|García de la Torre ~ Maria|Garcia
	Дмитрий|Соколов ~ Dmitry|Sokolov
	Юлия|Хохлова ~ Yulia|Khokhlova
	Пётр|Орлов ~ Петр|Орлов
	Ελένη|Παπαδοπούλου ~ Eleni|Papadopoulou
	Ευάγγελος|Βλάχος ~ Evangelos|Vlachos
	Νίκος|Βλάχος ~ ΝΙΚΟΣ|ΒΛΑΧΟΣ
	太郎|山田 ~ 山田太郎
	太郎|山田 ~ 山田　太郎
	伟|张 ~ Wei|Zhang
	さくら|たなか ~ サクラ|タナカ
	민준|김 ~ 김민준
	أحمد|حسن ~ احمد|حَسَن
	प्रिया|शर्मा ~ शर्मा|प्रिया
	A|B ~ a|b
	Marta Ruiz|Soto ~ Marta|Ruiz
	Anna Maria|Roe ~ Maria|Roe
	Tom|Hale Jr. ~ Tom|Hale
	Jana|Schroeder ~ Jana|Schroder
`
