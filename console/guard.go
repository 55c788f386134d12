package console

import (
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"net/http"
	"strings"
)

// policy is the Content-Security-Policy. It lets a page use the console's own files and API, and nothing else.
const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"frame-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"

// guard is middleware that checks every request before it reaches a route.
type guard struct {
	Access
	mux     *http.ServeMux
	origins http.CrossOriginProtection
	// sessionCookie is the value of a cookie that replaces the token in a browser until the console stops. All ports of
	// a host share cookies, so each console uses its own cookie name.
	sessionCookie http.Cookie
}

func newGuard(access Access, mux *http.ServeMux) http.Handler {
	g := &guard{Access: access, mux: mux}
	g.sessionCookie = http.Cookie{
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
	case !g.allowsHost(r.Host):
		return refuse(http.StatusMisdirectedRequest,
			"the console does not answer to the name %q; --allow-host adds one", hostOf(r.Host))
	case g.origins.Check(r) != nil:
		return refuse(http.StatusForbidden, "requests from another origin may not change anything")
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
	cookie, err := r.Cookie(g.sessionCookie.Name)
	return g.Token == "" || err == nil && sameSecret(cookie.Value, g.sessionCookie.Value)
}

func sameSecret(given, wanted string) bool {
	a := sha256.Sum256([]byte(given))
	b := sha256.Sum256([]byte(wanted))
	return subtle.ConstantTimeCompare(a[:], b[:]) == 1
}

// login sets the session cookie. Like every route of the API, it needs the token.
func (g *guard) login(w http.ResponseWriter, r *http.Request) {
	sessionCookie := g.sessionCookie
	sessionCookie.Secure = strings.HasPrefix(r.Header.Get("Origin"), "https:")
	http.SetCookie(w, &sessionCookie)
	w.WriteHeader(http.StatusNoContent)
}
