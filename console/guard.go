package console

import (
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"net/http"
	"strings"
)

// policy lets a page use the console's own files and API, and nothing else.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"frame-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"

// guard stands before every route.
type guard struct {
	Access
	mux     *http.ServeMux
	origins http.CrossOriginProtection
	// pass stands for the token in a browser until the console stops. Cookies are shared between the ports of a
	// host, so each console names its own.
	pass http.Cookie
}

func newGuard(access Access, mux *http.ServeMux) http.Handler {
	g := &guard{Access: access, mux: mux}
	g.pass = http.Cookie{
		Name:     "e911twin-" + rand.Text()[:6],
		Value:    rand.Text(),
		Path:     "/api/",
		HttpOnly: true,
		SameSite: http.SameSiteStrictMode,
	}
	mux.HandleFunc("POST /api/login", g.login)
	return handler(g.serve)
}

func (g *guard) serve(w http.ResponseWriter, r *http.Request) error {
	for name, value := range map[string]string{
		"Content-Security-Policy":      policy,
		"X-Content-Type-Options":       "nosniff",
		"Referrer-Policy":              "no-referrer",
		"Cross-Origin-Resource-Policy": "same-origin",
		"Cross-Origin-Opener-Policy":   "same-origin",
		"Cache-Control":                "no-store",
	} {
		w.Header().Set(name, value)
	}
	_, pattern := g.mux.Handler(r)
	switch {
	case !g.expects(r.Host):
		return refuse(http.StatusMisdirectedRequest,
			"the console does not answer to the name %q; --allow-host adds one", hostOf(r.Host))
	case g.origins.Check(r) != nil:
		return refuse(http.StatusForbidden, "a page from another origin may change nothing here")
	case pattern == "":
		return refuse(http.StatusNotFound, "there is no %s %s", r.Method, r.URL.Path)
	case strings.Contains(pattern, " /api/") && !g.admits(r):
		w.Header().Set("WWW-Authenticate", "Bearer")
		return refuse(http.StatusUnauthorized, "send the console's token as Authorization: Bearer TOKEN")
	}
	g.mux.ServeHTTP(w, r)
	return nil
}

func (g *guard) admits(r *http.Request) bool {
	if scheme, token, given := strings.Cut(r.Header.Get("Authorization"), " "); given &&
		strings.EqualFold(scheme, "Bearer") {
		return g.Token == "" || sameSecret(token, g.Token)
	}
	cookie, err := r.Cookie(g.pass.Name)
	return g.Token == "" || err == nil && sameSecret(cookie.Value, g.pass.Value)
}

func sameSecret(given, wanted string) bool {
	a := sha256.Sum256([]byte(given))
	b := sha256.Sum256([]byte(wanted))
	return subtle.ConstantTimeCompare(a[:], b[:]) == 1
}

// login is reached only with the token, as every route of the API is.
func (g *guard) login(w http.ResponseWriter, r *http.Request) {
	pass := g.pass
	pass.Secure = strings.HasPrefix(r.Header.Get("Origin"), "https:")
	http.SetCookie(w, &pass)
	w.WriteHeader(http.StatusNoContent)
}
