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
		Ana Maria|Roe ~ Ana|Maria
		John A.|Roe ~ John B.|Roe
		John|Roe Jr ~ John|Roe Sr
		Pieter|van Dijk ~ Pieter|van Dam
		Li|Li ~ Li|Wang
		伟|张 ~ 伟|章
		太郎|山田 ~ 次郎|山田
		Иван|Петров ~ Пётр|Иванов
		राम|शर्मा ~ रमा|वर्मा`)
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
		if names.Agree(a, b) != names.Agree(b, a) || names.Agree(a, b) && !names.Related(a, b) {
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
		{"Anna Maria/Roe", "Maria/Lind", true, true},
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
