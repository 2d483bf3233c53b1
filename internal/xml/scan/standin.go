package scan

import (
	"html"
	"strings"
)

// greekEntities are the sets isogrk1, isogrk2 and isogrk4, which JATS and DocBook include.
// HTML has all the other sets of the W3C's "XML Entity Definitions for Characters".
const greekEntities = `
 agr=α Agr=Α bgr=β Bgr=Β dgr=δ Dgr=Δ eegr=η EEgr=Η egr=ε Egr=Ε ggr=γ Ggr=Γ igr=ι Igr=Ι kgr=κ Kgr=Κ khgr=χ
 KHgr=Χ lgr=λ Lgr=Λ mgr=μ Mgr=Μ ngr=ν Ngr=Ν ogr=ο Ogr=Ο ohgr=ω OHgr=Ω pgr=π Pgr=Π phgr=φ PHgr=Φ psgr=ψ PSgr=Ψ
 rgr=ρ Rgr=Ρ sfgr=ς sgr=σ Sgr=Σ tgr=τ Tgr=Τ thgr=θ THgr=Θ ugr=υ Ugr=Υ xgr=ξ Xgr=Ξ zgr=ζ Zgr=Ζ
 aacgr=ά Aacgr=Ά eacgr=έ Eacgr=Έ eeacgr=ή EEacgr=Ή iacgr=ί Iacgr=Ί idiagr=ΐ idigr=ϊ Idigr=Ϊ oacgr=ό Oacgr=Ό
 ohacgr=ώ OHacgr=Ώ uacgr=ύ Uacgr=Ύ udiagr=ΰ udigr=ϋ Udigr=Ϋ
 b.alpha=𝛂 b.beta=𝛃 b.chi=𝛘 b.delta=𝛅 b.Delta=𝚫 b.epsi=𝛆 b.epsiv=𝛜 b.eta=𝛈 b.gamma=𝛄 b.Gamma=𝚪 b.gammad=𝟋
 b.Gammad=𝟊 b.iota=𝛊 b.kappa=𝛋 b.kappav=𝛞 b.lambda=𝛌 b.Lambda=𝚲 b.mu=𝛍 b.nu=𝛎 b.omega=𝛚 b.Omega=𝛀 b.phi=𝛗
 b.Phi=𝚽 b.phiv=𝛟 b.pi=𝛑 b.Pi=𝚷 b.piv=𝛡 b.psi=𝛙 b.Psi=𝚿 b.rho=𝛒 b.rhov=𝛠 b.sigma=𝛔 b.Sigma=𝚺 b.sigmav=𝛓 b.tau=𝛕
 b.Theta=𝚯 b.thetas=𝛉 b.thetav=𝛝 b.upsi=𝛖 b.Upsi=𝚼 b.xi=𝛏 b.Xi=𝚵 b.zeta=𝛇
`

// standIn returns the one or two characters that an undeclared entity usually means, or "".
func standIn(name string) string {
	// UnescapeString also takes a known name that only begins this one, and then
	// leaves the rest with its semicolon.
	if text := html.UnescapeString("&" + name + ";"); len(text) == 1 || !strings.HasSuffix(text, ";") {
		return text
	}
	_, rest, _ := strings.Cut(greekEntities, " "+name+"=")
	letter, _, _ := strings.Cut(rest, " ")
	return strings.TrimSpace(letter)
}

// HasStandIn reports whether Options.HTMLEntities knows an entity.
func HasStandIn(name string) bool { return standIn(name) != "" }
