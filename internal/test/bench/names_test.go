package bench_test

import (
	"math/rand/v2"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// A pool is names from one part of the world. "Jürgen=Juergen" gives the usual
// spelling in plain Latin letters, where that is more than dropping the accents.
// None of these spellings comes from the code that is measured.
type pool struct {
	share         int // percent of the company
	given, family string
	script        bool // other than Latin
	twoFamilies   bool
}

var pools = []pool{
	{share: 34,
		given:  "James Mary Robert Patricia Michael Jennifer William Elizabeth David Susan Thomas Sarah Daniel Karen Matthew Emily Andrew Rebecca Seán Siobhán Mary-Ann Zoë Oliver Grace Henry Chloe",
		family: "Smith Johnson Brown Taylor Miller Wilson Moore Clark Walker Hall Young King Wright O'Brien O'Neill McDonald MacLeod Baker-Hill Evans Turner Parker Collins Reed Cook Morgan Bell"},
	{share: 14,
		given:  "Jürgen=Juergen Jörg=Joerg Björn=Bjoern Søren=Soeren Åsa=Aasa Anna Lena Katharina Hans-Peter Stefan Maren Pieter Anouk Lars Ingrid Günther=Guenther",
		family: "Müller=Mueller Schröder=Schroeder Weiß=Weiss Krüger=Krueger Jäger=Jaeger Schmidt Fischer Becker van_der_Berg de_Vries von_Arnim Sørensen=Soerensen Lindström=Lindstroem Nygård=Nygaard Jansen Hoffmann"},
	{share: 10, twoFamilies: true,
		given:  "José María João Inês Lucía Andrés Sofía Carlos Ana Raúl Beatriz Diego Conceição Martín",
		family: "García Fernández López Martínez Núñez Gonçalves Pérez da_Silva dos_Santos Muñoz Araújo Torres Ribeiro de_la_Cruz"},
	{share: 9,
		given:  "François Hélène Jean-Luc Amélie Niccolò Giulia Łukasz=Lukasz Małgorzata=Malgorzata Jiří Zsófia Çağla Işıl=Isil Đorđe=Djordje Ştefan",
		family: "Lefèvre Dubois D'Angelo Le_Gall Rossi De_Luca Wójcik Kowalski Dvořák Kovács Yılmaz=Yilmaz Öztürk Jovanović Şahin"},
	{share: 15,
		given:  "Priya Rahul Ananya Vikram Deepa Arjun Lakshmi Sanjay Chinedu Amara Kwame Thandiwe Minh Hương Tuấn Linh",
		family: "Sharma Patel Iyer Reddy Gupta Nair Singh Khan Okafor Mensah Dlamini Adeyemi Nguyễn Trần Lê Phạm"},
	{share: 5, script: true,
		given:  "Александр=Alexander Дмитрий=Dmitry Сергей=Sergey Алексей=Alexey Юрий=Yuri Михаил=Mikhail Евгений=Evgeny Андрей=Andrei Ольга=Olga Наталья=Natalia Елена=Elena Татьяна=Tatiana",
		family: "Иванов=Ivanov Кузнецов=Kuznetsov Смирнов=Smirnov Шевченко=Shevchenko Ковальчук=Kovalchuk Попов=Popov Жуков=Zhukov Соловьёв=Solovyov Бондаренко=Bondarenko Фёдоров=Fedorov Волков=Volkov Чайковский=Chaykovsky"},
	{share: 2, script: true,
		given:  "Γιώργος=Giorgos Δημήτρης=Dimitris Νίκος=Nikos Ελένη=Eleni Μαρία=Maria Κωνσταντίνος=Konstantinos Ευάγγελος=Evangelos Χριστίνα=Christina",
		family: "Παπαδόπουλος=Papadopoulos Οικονόμου=Oikonomou Γεωργίου=Georgiou Νικολάου=Nikolaou Βασιλείου=Vasileiou Αντωνίου=Antoniou Καραγιάννης=Karagiannis Μακρής=Makris"},
	{share: 5, script: true,
		given:  "伟=Wei 芳=Fang 秀英=Xiuying 敏=Min 静=Jing 建国=Jianguo 磊=Lei 晓明=Xiaoming 丽=Li 志强=Zhiqiang",
		family: "王=Wang 李=Li 张=Zhang 刘=Liu 陈=Chen 杨=Yang 黄=Huang 赵=Zhao 周=Zhou 吴=Wu"},
	{share: 2, script: true,
		given:  "翔太=Shota 陽子=Yoko 健=Ken 美咲=Misaki 大輔=Daisuke さくら=Sakura 直樹=Naoki 愛=Ai",
		family: "佐藤=Sato 鈴木=Suzuki 高橋=Takahashi 田中=Tanaka 渡辺=Watanabe 伊藤=Ito 山本=Yamamoto 中村=Nakamura"},
	{share: 1, script: true,
		given:  "민준=Min-jun 서연=Seo-yeon 지훈=Ji-hoon 수빈=Su-bin 현우=Hyun-woo 지은=Ji-eun",
		family: "김=Kim 이=Lee 박=Park 최=Choi 정=Jung 강=Kang"},
	{share: 3, script: true,
		given:  "محمد=Mohammed أحمد=Ahmed فاطمة=Fatima علي=Ali ليلى=Layla عمر=Omar نور=Nour خالد=Khaled",
		family: "حسن=Hassan الخطيب=Al-Khatib منصور=Mansour حداد=Haddad سعيد=Saeed إبراهيم=Ibrahim النجار=Al-Najjar صالح=Saleh"},
}

// word is a part of a name as HR writes it, and in plain Latin letters.
type word struct{ written, plain string }

func drawPool(dice *rand.Rand) pool {
	n, i := dice.IntN(100), 0
	for ; n >= pools[i].share; i++ {
		n -= pools[i].share
	}
	return pools[i]
}

// drawWord draws from a pool's list a word that is not other.
func drawWord(dice *rand.Rand, list string, other word) word {
	all := strings.Fields(list)
	written, plain, given := strings.Cut(strings.ReplaceAll(all[dice.IntN(len(all))], "_", " "), "=")
	if !given {
		plain = withoutAccents(written)
	}
	if written == other.written {
		return drawWord(dice, list, other)
	}
	return word{written, plain}
}

func (w word) and(next word) word {
	return word{w.written + " " + next.written, w.plain + " " + next.plain}
}

func withoutAccents(text string) string {
	return norm.NFC.String(strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(text)))
}

func mailboxPart(w word) string {
	return strings.NewReplacer(" ", "", "'", "").Replace(strings.ToLower(w.plain))
}
