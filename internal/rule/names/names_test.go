package names_test

import (
	"strings"
	"testing"

	"github.com/helixprov/helixprov/internal/rule/names"
)

// name reads "First|Last", or a whole name.
func name(text string) names.Name {
	if first, last, ok := strings.Cut(text, "|"); ok {
		return names.Name{First: first, Last: last}
	}
	return names.Name{Full: text}
}

func each(t *testing.T, compare func(a, b names.Name) bool, want bool, pairs string) {
	t.Helper()
	for line := range strings.Lines(strings.TrimSpace(pairs)) {
		a, b, _ := strings.Cut(strings.TrimSpace(line), " ~ ")
		if compare(name(a), name(b)) != want || compare(name(b), name(a)) != want {
			t.Errorf("%s and %s: want %t", a, b, want)
		}
	}
}

func TestWaysToWriteOneNameAgree(t *testing.T) {
	each(t, names.Agree, true, `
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
		Marta Ruiz|Soto ~ Marta|Ruiz
		Jordi|Pujol i Soler ~ Jordi|Pujol Soler
		Marta Ruiz Soto ~ Marta|Ruiz
		Ines|Faber ~ Ines|Lind-Faber
		Ines|Faber ~ Faber, Ines Maria
		Ines|Faber ~ Faber|Ines Maria
		Ines|Faber ~ Ines Faber, PhD
		Ines Faber ~ Faber Ines Maria
		Ines Maria|Faber ~ Ines|Faber Lind
		Pieter|van der Berg ~ Berg|Pieter
		Jean-Luc Marie|Roy ~ Jean Luc|Roy
		Min-Ji|Kim ~ Minji|Kim
		Min-Ji|Kim ~ Kim Min Ji
		A. Ravi|Menon ~ Arun Ravi|Menon
		Jana|Schröder ~ Jana|Schroeder
		Jana|Müller-Jäger ~ Jana|Jaeger
		Hans-Sören|Öz ~ Hanssoeren|Oez
		Tom|Hale Jr. ~ Tom Junior|Hale
		Tom|Hale, Jr. ~ Tom|Hale (Jnr)
		Tom Hale Jr. ~ Tom A.|Hale Junior
		Tom|Hale ~ Tom|Hale (Senior Planner)
		Ana Maria|Neto ~ Neto|Ana
		A|B ~ a|b`)
}

func TestOtherNamesDoNot(t *testing.T) {
	each(t, names.Agree, false, `
		Ines|Faber ~ Ingo|Faber
		Ines|Faber ~ Ines|Lind
		Ines|Faber ~ I.|Faber
		Ines|Faber ~ Ines|F
		I|Faber ~ I|Faber-Lind
		Ines|Faber ~ |Faber
		|Faber ~ |Faber
		|Faber ~ Faber
		Ines|Faber ~ Faber
		Ines|Faber ~ |
		| ~ |
		-|- ~ -|-
		Ines|Faber ~ Service|Desk (Ines Faber)
		Ines|Faber ~ Iness|Faber
		William|Roe ~ Bill|Roe
		Daniel|Roe ~ Daniela|Roe
		Juan Carlos|García ~ Juan Pablo|García
		María|García López ~ María|García Pérez
		María|García López ~ |García López
		Ana Maria|Roe ~ Ana Maria
		Ana Maria|Roe ~ Maria|Ana
		Jean-Luc|Roy ~ Jean|Luc
		Da Eun|Kim ~ Eun|Kim
		Thi Lan|Le ~ Van Lan|Le
		伟|周 ~ Wei|Zhu
		John A.|Roe ~ John B.|Roe
		John|Roe Jr ~ John|Roe Sr
		Pieter|van Dijk ~ Pieter|van Dam
		Li|Li ~ Li|Wang
		伟|张 ~ 伟|章
		太郎|山田 ~ 次郎|山田
		Иван|Петров ~ Пётр|Иванов
		राम|शर्मा ~ रमा|वर्मा`)
}

// nearNamesakes are two people each, who can share an address pattern.
const nearNamesakes = `
	Xue|Li ~ Xu|Li
	Xuemei|Li ~ Xumei|Li
	Xuezhen|Li ~ Xuzhen|Li
	Xue|Müller ~ Xu|Müller
	雪|李 ~ Xu|Li
	Jae|Kim ~ Ja|Kim
	Jae-Hyun|Kim ~ Ja-Hyun|Kim
	Jaehyun|Kim ~ Jahyun|Kim
	Michael|Roe ~ Michal|Roe
	Daan|Roe ~ Dan|Roe
	Min-Ji|Kim ~ Ji-Min|Kim
	Min Ji|Kim ~ Ji Min|Kim
	Min-Ji|Kim ~ Min|Kim
	Jean-Luc|Roy ~ Luc|Roy
	Jean-Luc|Roy ~ Jean|Roy
	Ravi|Menon ~ Arun Ravi|Menon
	Ravi|Menon ~ A. Ravi|Menon
	María José|Soto ~ José María|Soto
	Tom Jr.|Hale ~ Tom|Hale Sr.
	Tom|Hale (Jr.) ~ Tom|Hale (Sr.)
	Tom|Hale Jr. ~ Tom|Hale
	Tom|Hale III ~ Tom|Hale
	João|Silva Filho ~ João|Silva`

// layouts returns the ways in which systems hold "First|Last".
func layouts(text string) []string {
	first, last, _ := strings.Cut(text, "|")
	return []string{text, first + " " + last, last + ", " + first, last + "|" + first}
}

func TestNearNamesakesAreAlikeAndDoNotAgreeInAnyLayout(t *testing.T) {
	each(t, names.Alike, true, nearNamesakes)
	for line := range strings.Lines(strings.TrimSpace(nearNamesakes + "\nTom|Hale Jr. ~ Tom|Hale Sr.\nTom|Hale II ~ Tom|Hale III\nJohn E.|Roe ~ John A.|Roe")) {
		a, b, _ := strings.Cut(strings.TrimSpace(line), " ~ ")
		for i, x := range layouts(a) {
			for j, y := range layouts(b) {
				if i == 3 && j == 3 { // nothing shows that the first names are the last
					continue
				}
				each(t, names.Agree, false, x+" ~ "+y)
				if i < 3 && j < 3 {
					each(t, names.SameFirst, false, x+" ~ "+y)
				}
			}
		}
	}
}

func TestFamilyNamesThatAreOnlyAlikeDoNotAgree(t *testing.T) {
	const pairs = `
		Wei|Xue ~ Wei|Xu
		Min|Baek ~ Min|Bak
		Min|Maeng ~ Min|Mang
		Ana|García López ~ Ana|López García`
	each(t, names.Alike, true, pairs)
	each(t, names.Agree, false, pairs)
}

func TestOrdinaryLifeLeavesANameRelated(t *testing.T) {
	each(t, names.Related, true, `
		Ines|Faber ~ Ines|Lind
		William|Roe ~ Bill|Roe
		Jon|Meier ~ John|Meyer
		Ines|Faber ~ Faber|Ines
		Ирина|Орлова ~ Irina|Lind`)
	each(t, names.Related, false, `
		Ines|Faber ~ Tomas|Reyes
		Tom|Faber ~ Tim|Reyes
		Pieter|van Dijk ~ Anna|van Dam
		Ines M.|Faber ~ Tomas M.|Reyes
		Ines|Faber ~ |`)
}

func FuzzAgreeIsSymmetric(f *testing.F) {
	f.Add("Ines M.", "Faber (x)", "", "faber|ines")
	f.Fuzz(func(t *testing.T, first, last, full, other string) {
		a, b := names.Name{First: first, Last: last, Full: full}, name(other)
		if names.Agree(a, b) != names.Agree(b, a) || names.SameFirst(a, b) != names.SameFirst(b, a) || names.Agree(a, b) && !names.Related(a, b) {
			t.Errorf("%+v and %+v", a, b)
		}
	})
}

func TestFirstNamesThatAreTheSameOrClose(t *testing.T) {
	name := func(text string) names.Name {
		if first, last, split := strings.Cut(text, "/"); split {
			return names.Name{First: first, Last: last}
		}
		return names.Name{Full: text}
	}
	for _, c := range []struct {
		a, b        string
		same, close bool
	}{
		{"Zoë/Weber", "ZOE/Lind", true, true},
		{"Mary Ann/Roe", "Maryann/Lind", true, true},
		{"Anna Maria/Roe", "Anna/Lind", true, true},
		{"Anna Maria/Roe", "Maria/Lind", false, false},
		{"Juan Carlos/Soto", "Juan Pablo/Soto", false, false},
		{"Min-Ji/Kim", "Ji-Min/Kim", false, false},
		{"Tom/Hale Jr.", "Tom/Hale Sr.", false, false},
		{"Tom/Hale Jr.", "Tom/Lind", true, true},
		{"Ana/Neto", "Ana/Lind", true, true},
		{"Zoe Weber", "Zoe Lind", true, true},
		{"Zoe Weber", "Soren Weber", false, false},
		{"Zoe/Weber", "Lind, Zoe", true, true},
		{"Zoe/Weber", "Weber/Zoe", true, true},
		{"Zoe/Weber", "Zoe Lind", true, true},
		{"Zoe/Weber", "Soren Weber", false, false},
		{"Zoe/Weber", "Soren/Weber", false, false},
		{"Ines/Faber", "Ingo/Faber", false, false},
		{"Maria/Rossi", "Mario/Rossi", false, true},
		{"Jon/Roe", "John/Roe", false, true},
		{"Jhon/Roe", "John/Roe", false, true},
		{"Sam/Roe", "Samuel/Roe", false, true},
		{"S/Roe", "Samuel/Lind", false, false},
	} {
		for _, pair := range [][2]names.Name{{name(c.a), name(c.b)}, {name(c.b), name(c.a)}} {
			if same, near := names.SameFirst(pair[0], pair[1]), names.CloseFirst(pair[0], pair[1]); same != c.same || near != c.close {
				t.Errorf("%v and %v: same %t, close %t; want %t, %t", pair[0], pair[1], same, near, c.same, c.close)
			}
		}
	}
}

// A name with a dot after it means the same, and takes no fast path.
func TestTheFastPathsChangeNoAnswer(t *testing.T) {
	var all []names.Name
	for first := range strings.FieldsSeq("Zoe Zo Z Soren Weber Mary Maryann Ann Le Dr Van Jr Junior Joerg Jorg Djuro") {
		for last := range strings.FieldsSeq("Weber W Zoe Annlee Lee Le Sr Jnr Mueller Muller") {
			all = append(all, names.Name{First: first, Last: last})
		}
	}
	for name, compare := range map[string]func(a, b names.Name) bool{"Agree": names.Agree, "SameFirst": names.SameFirst, "Alike": names.Alike} {
		for i, a := range all {
			for _, b := range all[:i] {
				if slow := (names.Name{First: a.First + ".", Last: a.Last}); compare(a, b) != compare(slow, b) {
					t.Errorf("%s(%s, %s) is %t", name, a, b, compare(a, b))
				}
			}
		}
	}
}
