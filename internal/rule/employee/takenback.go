package employee

import (
	"regexp"
	"strings"
)

// These are in the languages of [statusWords], as [plainWords] gives them.
const (
	endWords = `\b(?:terminat(?:e|ed|ions?)|term(?:ed)?|resign(?:ed|ation)?|dismiss(?:ed|al)|separat(?:ed|ion)|offboard(?:ed|ing)?|leaver|exit|layoff|redundancy|retire(?:d|ment)|notice|` +
		`kundigung|gekundigt|austritts?|ausgetreten|ausgeschieden|entlassung|demission|licenciement|licenciee?|depart|sortie?|` +
		`baja|despido|despedid[oa]|cese|cesad[oa]|renuncia|dimision|ontslag|opzegging|uit ?dienst(?:treding)?)\b|退職|退社|解雇`
	undoingWords = `\b(?:rescind(?:ed)?|rescission|cancel(?:l?ed|l?ation)?|revers(?:e|ed|al)|revert(?:ed)?|withdraw(?:n|al)?|revoked?|retract(?:ed|ion)?|undo(?:ne)?|void(?:ed)?|overturned|` +
		`zuruckgezogen|zuruckgenommen|rucknahme|storniert|storno|stornierung|widerruf(?:en)?|aufgehoben|ruckgangig|annulee?|annulation|retiree|retractee?|retractation|` +
		`anulad[oa]|anulacion|cancelad[oa]|cancelacion|revocad[oa]|retirada|ingetrokken|intrekking|geannuleerd|teruggedraaid|herroepen)\b|取り?消|撤回|取り?下げ`

	// As in "Terminated: offer withdrawn", where the end stands.
	otherWords = `\b(?:offer|hire|rehire|contract|visa|permit|position|project|access|angebot|vertrag|offre|contrat|oferta|contrato)\b|内定`
)

var (
	ending  = regexp.MustCompile(endWords)
	undoing = regexp.MustCompile(undoingWords)
	other   = regexp.MustCompile(otherWords)
	denial  = regexp.MustCompile(`\b(?:not|non|never|no longer|nicht|pas|no|niet) (?:terminated|termed|resigned|leaving|separated|gekundigt|ausgetreten|ausgeschieden|sortie?|licenciee?|despedid[oa]|cesad[oa]|uit ?dienst)\b`)
)

// TakesBack reports whether a text denies an end of employment, or
// says that it was undone, as "Termination Rescinded" does.
func TakesBack(text string) bool { return takesBack(plainWords(text)) }

func takesBack(words []string) bool {
	text := strings.Join(words, " ")
	return denial.MatchString(text) || undoing.MatchString(text) && ending.MatchString(text) && !other.MatchString(text)
}

// onlyTakesBack reports whether the words can mean nothing else. "Withdrawn" is also a word
// for a leaver, so "Withdrawn: resignation" may give a status and its reason.
func onlyTakesBack(words []string) bool {
	return len(words) <= 2 && statusWords[words[0]] != Terminated && takesBack(words)
}
