package employee

import (
	"slices"
	"strings"
	"unicode"

	"github.com/helixprov/helixprov/internal/rule/proof"
)

// Status is where HR says a person stands.
type Status = proof.Status

// The statuses, which sources need no second import for.
const (
	Active      = proof.Active
	OnLeave     = proof.OnLeave
	Onboarding  = proof.Onboarding
	Terminated  = proof.Terminated
	Inactive    = proof.Inactive
	GardenLeave = proof.GardenLeave
)

// The words are in English, German, French, Spanish, Dutch and Japanese, as [plainWords] gives them.
const (
	departing Status = "departing"
	working   Status = "working" // it tells how, and not whether
)

var statusWords = func() map[string]Status {
	byWord := map[string]Status{}
	for status, words := range map[Status]string{
		Active:   "active, employed, current, current employee, aktiv, beschaftigt, actif, en poste, present, activo, activa, alta, de alta, actief, in dienst, 在籍, 在籍中, 在職, 在職中",
		Inactive: "inactive, not active, disabled, deactivated, inaktiv, nicht aktiv, inactif, inactivo, inactiva, inactief, niet actief",
		Terminated: "terminated, termed, former, former employee, ex employee, separated, offboarded, left, exited, departed, withdrawn, let go, fired, laid off, quit, beendet, retired, deceased, no longer employed, not employed, " +
			"ausgetreten, ausgeschieden, ehemalig, verstorben, sorti, sortie, parti, partie, ancien salarie, retraite, despedido, despedida, cesado, cesada, jubilado, jubilada, baja definitiva, baja voluntaria, " +
			"uit dienst, uitdienst, beeindigd, 退職, 退職済, 退職済み, 退職者, 退社",
		Onboarding: "onboarding, hired, new hire, pending, pre hire, prehire, preboarding, not started, future, future start, future hire, eintritt geplant, a venir, 内定, 入社予定, 入社前",
		OnLeave: "leave, loa, sabbatical, furlough, furloughed, suspended, maternidad, paternidad, parental, maternity, paternity, auszeit, elternzeit, mutterschutz, beurlaubt, ruhend, suspendu, excedencia, " +
			"baja medica, baja temporal, baja por maternidad, baja maternal, incapacidad temporal, 休職, 休職中, 育休, 産休, 育児休業",
		GardenLeave: "garden leave, gardening leave, on garden leave, on gardening leave",
		// A Spanish "baja" is also sick leave.
		departing: "resigned, dismissed, leaver, leaving, offboarding, notice, notice period, gekundigt, freigestellt, demission, licencie, preavis, baja, de baja, opgezegd, 退職予定",
		working: "full time, fulltime, part time, parttime, regular, permanent, temporary, temp, fixed term, casual, seasonal, contract, contractor, consultant, freelancer, intern, trainee, apprentice, " +
			"employee, salaried, hourly, exempt, non exempt, probation, probationary, on probation, term time, confirmed, remote, seconded, vollzeit, teilzeit, probezeit, cdi, cdd, cadre, 正社員, 契約社員, 出向",
	} {
		for word := range strings.SplitSeq(words, ", ") {
			byWord[word] = status
		}
	}
	return byWord
}()

var plainLetters = strings.NewReplacer("ä", "a", "ö", "o", "ü", "u", "é", "e", "è", "e", "ë", "e", "à", "a", "á", "a", "í", "i", "ó", "o")

func plainWords(text string) []string {
	return strings.FieldsFunc(plainLetters.Replace(strings.ToLower(text)), func(r rune) bool { return !unicode.IsLetter(r) })
}

// classify knows a phrase whole, or by the words that decide it.
func classify(text string) Status {
	if status, ok := statusWords[text]; ok || text == "" {
		return status
	}
	words := plainWords(text)
	if len(words) > 1 && len(words[0]) == 1 { // as in "T - Terminated"
		words = words[1:]
	}
	has := func(wanted ...string) bool {
		return slices.ContainsFunc(words, func(w string) bool { return slices.Contains(wanted, w) })
	}
	status, known := statusWords[strings.Join(words, " ")]
	switch {
	case known || len(words) == 0:
		return status
	case onlyTakesBack(words):
		return working
	case words[0] == "terminated" && !has("pending", "future"), words[0] == "left" && !has("on"):
		return Terminated
	case has("terminated", "termination", "resignation", "resigned", "notice", "leaver"):
		if has("terminated") && !has("not", "non", "never", "to", "pending", "future", "active") {
			return Terminated
		}
		return departing
	case has("not", "no") && has("return"):
		return departing
	case has("garden", "gardening") && has("leave"):
		return GardenLeave
	case has("leave", "absence", "disability", "conge", "verlof", "permiso") || slices.ContainsFunc(words, func(w string) bool { return statusWords[w] == OnLeave }) || strings.Contains(strings.ToLower(text), "leave"):
		return OnLeave
	case words[0] == "active":
		return Active
	case statusWords[words[0]] == Terminated, has("ended", "expired", "finished", "departed") && !has("probation", "probationary"):
		return departing
	case statusWords[words[0]] == working || len(words) > 1 && statusWords[words[0]+" "+words[1]] == working:
		return working
	}
	return ""
}

// StatusOf sums up what one or more fields say. Words that it does not know,
// such as "Full-Time", say nothing, and nor do codes.
func StatusOf(texts ...string) Status {
	said := make([]Status, len(texts))
	for i, text := range texts {
		said[i] = classify(text)
	}
	if slices.Contains(said, Active) && (slices.Contains(said, Terminated) || slices.Contains(said, Inactive)) && !slices.Contains(said, OnLeave) {
		return "" // they disagree, so only the dates count
	}
	for _, status := range []Status{GardenLeave, OnLeave, Terminated, Onboarding, Inactive, Active} {
		if slices.Contains(said, status) {
			return status
		}
	}
	return ""
}

// Departing reports whether a text says that someone has left or is going to,
// without saying which.
func Departing(text string) bool { return classify(text) == departing }

// Working reports whether a text says how someone works, as "Full-Time" does.
func Working(text string) bool { return classify(text) == working }
