package employee

// Words is a result as people read it. Some of the names, which are public, say too much: a
// Mover may only have married, and whoever is Staying may get a new account.
func (r Result) Words() string {
	switch r {
	case Mover:
		return "changed"
	case LeftScope:
		return "left the scope"
	case Staying:
		return "not leaving"
	default:
		return string(r)
	}
}
