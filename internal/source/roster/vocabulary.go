package roster

import (
	"regexp"
	"strings"
)

// The fields that a column can be taken for, beside attributes.
const (
	fieldID     = "id"
	fieldEmail  = "email"
	fieldFirst  = "first_name"
	fieldLast   = "last_name"
	fieldName   = "name" // the whole of it
	fieldPrefix = "last_name_prefix"
	fieldSecond = "second_last_name"
	fieldStart  = "start"
	fieldEnd    = "end"
	fieldStatus = "status"

	fieldManager = "manager" // see [managerColumn]

	// These are for --column alone: a status of yes and no, and a column to leave out.
	fieldActive = "is_active"
	fieldLeft   = "has_left"
	fieldIgnore = "ignore"
)

// sense is what a header says beyond its field.
type sense int

const (
	plain       sense = iota
	vague             // it is also written for other things: ID, Email, End Date
	hint              // it only looks like the field, and is not taken unless it is chosen
	lastDay           // an end that a leave of absence can have too
	expected          // an end that ends nothing by itself
	yesIsActive       // the next four are statuses of yes and no
	yesIsInactive
	yesIsTerminated
	yesIsLeave
	familyFirst // a whole name that begins with the family name
)

// meaning is what a header stands for. Of two for one field, the lower rank wins.
type meaning struct {
	field string
	sense sense
	rank  int

	// named says that the scope knows the column by the field's name alone. Any
	// other column also keeps the name of its header.
	named bool
}

// isUnknown reports whether the header is no reason to take its column.
func (m meaning) isUnknown() bool { return m.field == "" || m.sense == hint }

// commonHeaders rank above all others, in this order. Neither may change, since
// another column would give a file's people other ids.
var commonHeaders = []struct {
	field   string
	headers []string
}{
	{fieldID, []string{"Employee #", "Employee ID", "Employee Number", "Employee No", "Associate ID", "Personalnummer", "Worker ID", "Person ID", "File Number", "ID"}},
	{fieldEmail, []string{
		"Work Email", "Email - Primary Work", "Work Contact: Work Email", "Email - Work", "Primary Work Email", "Work Email Address",
		"Business Email", "Email", "Email Address", "E-Mail-Adresse",
	}},
	{fieldFirst, []string{"First Name", "Employee First Name", "Vorname", "Vorname (bürgerlich)", "Legal First Name", "Legal Name - First Name", "Given Name"}},
	{fieldLast, []string{"Last Name", "Employee Last Name", "Nachname", "Nachname (bürgerlich)", "Legal Last Name", "Legal Name - Last Name", "Surname", "Family Name"}},
	{fieldName, []string{"Last name, First name", "Last, First", "Nachname, Vorname", "Name, Vorname", "Payroll Name", "Employee Name", "Name"}},
	{fieldStart, []string{"Hire Date", "Rehire Date", "Start Date", "Anstelldatum", "Eintrittsdatum", "Hire/Rehire Date", "Date of Hire", "Start"}},
	{fieldEnd, []string{
		"Termination Date", "Last Day Of Work", "Ende des Arbeitsverhältnisses", "Austrittsdatum", "Austritt", "Letzter Arbeitstag", "Last Working Day", "Last Day Worked",
		"Date of Termination", "Term Date", "Exit Date", "Leaving Date", "Separation Date", "Employment End Date", "End Date", "End",
	}},
	{fieldStatus, []string{"Status", "Employment Status", "Position Status", "Active Status", "Worker Active", "Employee Status", "Active"}},
	{"department", []string{"Department", "Home Department Description", "Abteilung", "Supervisory Organization"}},
	{"location", []string{"Location", "Location Description", "Standort", "Office"}},
	{"title", []string{"Job Title", "Job Title Description", "Business Title", "Position", "Title"}},
}

// The parts of headers, as [headerKey] gives them, in English, German, French,
// Spanish, Dutch and Japanese.
var parts = strings.NewReplacer(
	"WHO", `(?:emp|empl|employee|ee|worker|person|personnel|staff|associate|colleague|mitarbeiter|mitarbeitende|employe|salarie|collaborateur|empleado|trabajador|medewerkers?|werknemers?|personeels?|社員|従業員|職員)`,
	"NUMBER", `(?:id|no|nr|num|number|nummer|numero|n|identifier|identifiant|番号|コード)`,
	"DATE", `(?:date|dt|day|datum|fecha|年月日|日付|日)`,
	"OF", `(?:of|de|del|du|dela|d|del|en|on|am|van)?`,
	"MAIL", `(?:e?mail(?:address?e?|adres)?|(?:adresse|direccionde)(?:e?mail|electronique)|courriel|(?:direccionde)?correo(?:electronico)?|e?メール(?:アドレス)?)`,
	"WORK", `(?:work|business|company|corporate|corp|office|official|firmen|geschaftliche?|dienstliche?|arbeit|pro|professionnel(?:le)?|travail|corporativo|laboral|empresa|trabajo|zakelijke?|werk|会社|社用|業務用?|勤務先)`,
	"STATUS", `(?:status|statut|etat|estado|estatus|situacion|ステータス)`,
	"FLAG", `(?:flag|ind|indicator|yn|フラグ)?`,
	"HIRE", `(?:hire[d]?|hiring|join(?:ed|ing)?|entry|commencement|employmentstart|eintritts?|einstellungs?|entree|embauche|arrivee|alta|ingreso|contratacion|incorporacion|indienst(?:treding)?|入社|採用)`,
	"REHIRE", `(?:rehire[d]?|wiedereintritts?|reembauche|reingreso|herindienst(?:treding)?|再入社|再雇用)`,
	"EXIT", `(?:term|termination|terminated|exit|leaving|separation|departure|employmentend|endofemployment|austritts?|sortie|depart|baja|cese|salida|egreso|terminacion|uitdienst(?:treding)?|退職|退社)`,
	"BOSS", `(?:(?:line|direct|immediate|reporting|current|workers|direkter)?(?:manager|mgr|supervisor|vorgesetzter?|vorgesetzten|fuhrungskraft|responsable|superieur|jefe|leidinggevende|上司|上長)(?:s|hierarchique|directo|inmediato)?|(?:work)?reportsto)`,
	"CONTRACT", `(?:contract|contrat|contrato|vertrags?|dienstverband|契約)`,
)

func whole(pattern string) *regexp.Regexp {
	return regexp.MustCompile(`^(?:` + parts.Replace(pattern) + `)$`)
}

func anywhere(pattern string) *regexp.Regexp { return regexp.MustCompile(parts.Replace(pattern)) }

type pattern struct {
	field string
	sense sense
	key   *regexp.Regexp
}

// patterns are tried in order, which is also their rank.
func patterns() []pattern {
	return []pattern{
		{fieldID, plain, whole(`WHO(?:NUMBER|idnumber)|NUMBEROFWHO|pers(?:onal)?(?:nr|nummer|no)|pernr|matricul[ea]|associateid`)},
		{fieldID, plain, whole(`WHO(?:code|ref|reference)|(?:code|codigo)OFWHO|(?:staff|payroll|file)NUMBER|legajo`)},
		{fieldID, vague, whole(`id`)},
		{fieldID, hint, whole(`user(?:id|name)|login|uid|samaccountname|externalid|badgeNUMBER|NUMBER`)},

		{fieldEmail, plain, whole(`(?:WHO|primary|workcontact)?(?:WORKの?MAIL|MAIL(?:primary)?OFWORK)`)},
		{fieldEmail, vague, whole(`(?:WHO|primary|ad)?MAIL`)},
		{fieldEmail, vague, whole(`userprincipalname|upn`)},

		{fieldFirst, plain, whole(`WHO?(?:legal|legalname)?(?:firstname|givenname|forename)|first|fname|name(?:first|given(?:name)?)|vorname(?:burgerlich)?|prenoms?|voornaam|nombredepila|名`)},
		{fieldFirst, plain, whole(`roepnaam|voornamen|primernombre`)},
		{fieldLast, plain, whole(`WHO?(?:legal|legalname)?(?:lastname|familyname|surname)|last|lname|name(?:last|family(?:name)?)|nachname(?:burgerlich)?|familienname|nomdefamille|nomdusage|apellidos?|primerapellido|apellido(?:1|paterno)|achternaam|姓|名字|苗字`)},
		{fieldPrefix, plain, whole(`tussenvoegsels?|voorvoegsels?|(?:last|sur|family)?name(?:prefix|infix)|prefix|infix`)},
		{fieldSecond, plain, whole(`segundoapellido|apellido(?:2|materno)`)},
		{fieldName, familyFirst, whole(`last(?:name)?first(?:name)?|(?:nach)?namevorname|nom(?:et)?prenom|apellidos?y?nombres?`)},
		{fieldName, plain, whole(`WHO?(?:full|legal|payroll)?name|fulllegalname|nameOFWHO|vollstandigername|nomcomplet|prenom(?:et)?nom|nombrecomplet[oa]|nombrey?apellidos?|volledigenaam|(?:WHO)?氏名|WHO名|名前`)},
		{fieldName, vague, whole(`nom|nombres?|naam|displayname|worker`)},

		{fieldStart, plain, whole(`WHO?(?:original|mostrecent|recent|latest|last|current|letzte[rs])?(?:(?:HIRE|REHIRE|hirerehire)(?:DATE|on)?|DATEOF(?:last|latest|mostrecent)?(?:HIRE|REHIRE))|do[hj]|anstelldatum`)},
		{fieldStart, vague, whole(`WHO?CONTRACT?(?:start|begin|beginn|開始)DATE?|DATEOF(?:debut|inicio)(?:OFCONTRACT)?`)},
		{fieldStart, vague, whole(`(?:work|service)(?:start|begin)DATE?|startOF(?:work|employment|service)|start(?:ed|ing)(?:on|DATE)?|first(?:work(?:ing)?)?day(?:OF(?:work|employment))?|employed(?:since|from|on)|employmentDATE|DATEOFemployment|` +
			`(?:ein|an)gestellt(?:am|seit|ab)?|eingetreten(?:am)?|(?:arbeits|dienst|beschaftigungs)(?:beginn|antritt)|ersterarbeitstag|embauchee?le|premierjour|contratad[oa](?:el)?|primerdia|indienst(?:sinds|per)|eerstewerkdag|(?:勤務|雇用)開始DATE`)},
		{fieldEnd, lastDay, whole(`last(?:dayofwork|dayworked|workingday|workday|dateworked|day)(?:date)?|letzterarbeitstag|dernierjour(?:travaille|detravail)|ultimodia(?:trabajado|detrabajo)|laatstewerkdag|最終出社日|最終勤務日`)},
		{fieldEnd, expected, whole(`endemploymentdate`)}, // Workday calls it informational
		{fieldEnd, plain, whole(`WHO?(?:actual)?(?:EXIT(?:effective)?(?:DATE|on)|DATEOF(?:EXIT|left))|dot|lefton|leaverdate|austritt|uitdienst|endedesarbeitsverhaltnisses|lastdayofemployment|endofemployment|employmentend`)},
		{fieldEnd, vague, whole(`WHO?CONTRACT?(?:end|ende|eind|終了|満了)DATE?|(?:endof|einde)CONTRACT|DATE?OFfin(?:OFCONTRACT)?|einddatumCONTRACT`)},

		{fieldStatus, yesIsActive, whole(`WHO?(?:is|account|currently|still)?(?:active|enabled|employed|aktiv|actif|present|activo|actief|在籍|有効)(?:WHO|status)?FLAG|not(?:terminated|termed|left|inactive|disabled)`)},
		{fieldStatus, yesIsTerminated, whole(`WHO?(?:is|has)?(?:terminated|termd|termed|left|leaver|separated|nolongeremployed|(?:ex|former)employee|ausgeschieden|ausgetreten|sorti|baja|退職)FLAG`)},
		{fieldStatus, yesIsInactive, whole(`WHO?(?:is|account)?(?:inactive|notactive|(?:account|user|login)disabled|deactivated|inaktiv|nichtaktiv|deaktiviert|inactif|desactive|inactivo|inactief|無効)FLAG`)},
		{fieldStatus, yesIsLeave, whole(`WHO?(?:is)?(?:onleave|leaveofabsence|beurlaubt|休職)FLAG`)},
		{fieldStatus, plain, whole(`(?:WHO|employment|position|lifecycle|account|hr|payroll|assignment|current|beschaftigungs)?STATUS|WHO?stat|STATUSOF(?:WHO|emploi|laboral)|(?:在籍|在職|就業)(?:区分|状況|状態|STATUS)`)},

		{"department", plain, whole(`dept|department(?:name)?|departement|departamento|afdeling|service|部署名?|部門名?|所属(?:部署)?`)},
		{"location", plain, whole(`(?:work)?location(?:name)?|site|lieudetravail|ubicacion|centrodetrabajo|locatie|standplaats|勤務地`)},
		{"title", plain, whole(`poste|fonction|puesto|cargo|functie|stellenbezeichnung|役職`)},

		{fieldStart, hint, anywhere(`REHIRE|hire|eintritt|embauche|ingreso|indienst|入社|rejoin|reinstat|return|(?:recent|latest|new|re)start`)},
		{fieldEnd, hint, anywhere(`terminat|leaving|leaver|left|exit|separat|resign|quit|departure|offboard|dismiss|retired|deactivat|lastday|finalday|finish|reliev|ceased|ended|^dol$|until$|bis$|ausgeschieden|radie|離職|^leavedate|(?:end|expiry|expiration)(?:DATE)|expires|valid(?:to|until)|austritt|ausscheid|befristet|kundigung|sortie|demission|baja|despido|uitdienst|ontslag|einddatum|退職|終了`)},
		{fieldStatus, hint, anywhere(`^(?:is)?disabled$|blocked|locked|suspend|deleted|archived|excluded|gesperrt|bloque|geblokkeerd|削除`)},
	}
}

type actionPattern struct {
	action action
	key    *regexp.Regexp
}

// actionPatterns are for values, which are read as headers are.
func actionPatterns() []actionPattern {
	return []actionPattern{
		{leaves, whole(`(?:WHO|user)?(?:(?:in)?voluntary)?(?:leavers?|terminat(?:e|ed|ion)|offboard(?:ed|ing)?|deprovision(?:ed|ing)?|separation|resign(?:ed|ation)?|dismiss(?:ed|al)|layoff|endof(?:employment|contract))(?:WHO|user|(?:in)?voluntary)?|` +
			`austritt|kundigung|entlassung|sortant|demission|licenciement|findecontrat|cese|despido|desvinculacion|uitdienst(?:treding)?|uitstroom|ontslag|vertrekker|退職|退社`)},
		{mayLeave, whole(`(?:WHO|user)?(?:EXIT|ter|left|leaving|retire(?:ment|d)?|deleted?|removed?|disabled?|deactivated?|abgang|loschen|suppression|eliminar|vertrek|削除)(?:WHO|user|account)?`)},
		{joins, whole(`(?:WHO|user)?(?:new)?(?:HIRE|REHIRE|hir|reh|(?:re)?joiners?|starter|new|onboard(?:ed|ing)?|provision|created?|add(?:ed)?|insert|zugang|entrant|instroom)(?:WHO|user|account)?`)},
		{stays, whole(`.*(?:change[ds]?|transfer(?:red)?|promot(?:ion|ed?)|updated?|wechsel|anderung)|move[rd]?|movers|stayer|stay(?:ed|s)?|xfr|pro|dta|pay|demotion|modify|merge|keep|enable|` +
			`versetzung|beforderung|mutation|mobilite|modification|(?:cambio|changement).*|traslado|promocion|modificacion|doorstroom|wijziging|mutatie|異動|昇進|変更`)},
	}
}

// The headers of a manager's address, of their id, and of a column that may have either or only their name.
const (
	managerAddressHeaders = `BOSSの?(?:primary)?WORK?MAIL(?:primary)?WORK?|MAILOFBOSS`
	managerIDHeaders      = `BOSSの?WHO?(?:e?NUMBER|code|personalnummer|matricule)|(?:WHO?NUMBER|personalnummer|matricule)OFBOSS`
	managerHeaders        = `BOSS`
)

// The words about columns of actions: their own header, and that of their date.
const (
	actionHeaders  = `(?:^|[^f])(?:action|accion)|event|change|operation|movement|request|lifecycle|jml|^metadata$|aktion|ereignis|vorgang|ma(?:ß|ss)nahme|mouvement|evenement|movimiento|actie|mutatie|gebeurtenis|異動|発令|処理`
	effectiveDates = `(?:effective|eff|action|event|change)DATE|effective(?:on|from|asof)?|effdt|DATEeffective|stichtag|(?:gultig|wirksam)(?:ab|zum)|DATEOFeffet|DATEOF(?:efectiva|efectos?)|ingangsdatum|発令日`
)

// The headers of a yes or no that may say who has left, or who has not, and may also be a forecast or a sum.
const (
	leftFlags = `WHO?(?:is|has|was)?(?:attrition|attrited|churn(?:ed)?|turnover|gone|departed|fired|laidoff|former|alumni|fluktuation|abgang|abgewandert|entlassen|parti|depart|rotacion|desercion|abandono|cesado|verloop|vertrokken)(?:STATUS|FLAG)`
	stayFlags = `(?:is)?(?:still(?:here|working|with(?:us|company))|current(?:employee|lyworking)|retained|stayed|beschaftigt|enposte|indienst|werkzaam)FLAG`
)

// The headers that show a row to be one, and those that may be suggested as the id.
// The latter are a list of what is allowed, since no list has every country's national id.
const (
	idHeaders  = `id|WHO(?:NUMBER|code)|NUMBEROFWHO|personalnummer|matricul[ea]`
	personKeys = `(?:WHO|hr|hris|workday)(?:unique|external|system)?(?:key|guid|uuid|uid|pk|NUMBER)`
	anyKeys    = `(?:user|unique|record|system|object)(?:key|guid|uuid|id)|key|guid|uuid|ref|reference|badge`
)

// The keys that only group a person's fields: all of them, or those of one subject.
const (
	envelopes = `(?:WHO|user|hr|custom)?(?:data|daten|donnees|datos|gegevens|attributes|fields|properties|profile|details?|info(?:rmation)?|record|values|payload|node|item|row|body)|WHO|user`
	sections  = `(?:employments?|work|personal|contact|names?|basic|core|general|dates|lifecycle|identity)(?:data|details?|info(?:rmation)?)?`
)

// The words that make an unknown column likelier to be the start or a name, and those of dates that are no start.
const (
	startingWords = `start|begin|effective|since|seit|from|join|hire|onboard|debut|inicio|desde|ingang|開始`
	stampWords    = `^dob$|birth|born|geburt|naissance|nacimiento|geboorte|生年|誕生|updated|modified|changed|created|login|logon|export|timestamp|geandert|更新|^last|^next`
	namingWords   = `nam[en]|naam|nom|navn|名`
)

// sideMatters are what a plain "End Date" may be the end of, if it follows a column about one.
const sideMatters = `project|assignment|visa|permit|probation|course|training|certif|licen[cs]e`

// censusWords show that "Disabled" is about a disability.
const censusWords = `veteran|ethnic|race|disabilit|eeo`

// The words that make a column about someone else, or about another part of a person's life.
const (
	othersWords  = `manager|mgr|supervisor|reportsto|approver|assistant|mentor|buddy|hrbp|partner|spouse|dependent|emergency|vorgesetzt|responsable|jefe|leidinggevende|上司|上長`
	privateWords = `home|privat|prive|personal|personnel|perso$|persoonlijk|particular|alternat|secondary|other|former|previous|old|recovery|個人|自宅|私用`
	absenceWords = `leave(?:type|start|end|ofabsence|return|category)|(?:type|day|end)ofleave|tipodebaja|(?:parental|maternity|sick|medical)leave|absence|absent|^loa|timeoff|abwesenheit|elternzeit|urlaub|conge|ausencia|permiso|verlof|verzuim|休職|休暇`
	asideWords   = `probation|probezeit|trial|essai|prueba|proeftijd|試用|review|birth|visa|permit|passport|licen[cs]e|certif|training|benefit|insurance|coverage|pension|plan|payperiod|period|project|badge|card|password|marital|eligib|notice|notif|reason|type|^job|^position|^role|salary|lastworkeddate|weekend|calendar|spend|send|recommended|attended|previous|prior|予定|401|403|medical|dental|union|member|enrol|background|veteran|military`
)
