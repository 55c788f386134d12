package web

import (
	"crypto/sha256"
	"crypto/subtle"
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/e911twin/e911twin/internal/input/table"
	"github.com/e911twin/e911twin/services/datasystem"
)

// minTokenLength is the minimum length of a token, which makes it hard to guess.
const minTokenLength = 16

// Tokens says which company a token belongs to. It keeps only their SHA-256 digests.
type Tokens map[[sha256.Size]byte]string

var notInVariable = regexp.MustCompile(`[^A-Z0-9]`)

// TokenVariable is the environment variable that holds a company's token.
func TokenVariable(company string) string {
	return "E911TWIN_TOKEN_" + notInVariable.ReplaceAllString(strings.ToUpper(company), "_")
}

// ReadTokens takes tokens from the environment and from a file's text, whose lines are a carrier's id and a token.
// In either, a token may be given as sha256: and its digest in hexadecimal. No error repeats a token.
func ReadTokens(config *datasystem.Config, getenv func(string) string, file []byte) (Tokens, error) {
	tokens := Tokens{}
	for _, company := range config.Companies {
		if token := strings.TrimSpace(getenv(TokenVariable(company.ID))); token != "" {
			if err := tokens.add(company.ID, token); err != nil {
				return nil, fmt.Errorf("%s: %w", TokenVariable(company.ID), err)
			}
		}
	}
	text, _, err := table.DecodeText(file)
	if err != nil {
		return nil, fmt.Errorf("the token file: %w", err)
	}
	for i, line := range strings.Split(string(text), "\n") {
		words := strings.Fields(line)
		if len(words) == 0 || words[0][0] == '#' {
			continue
		}
		id := strings.Join(words[:len(words)-1], " ")
		if _, err := config.Company(id); err != nil {
			return nil, fmt.Errorf(
				"line %d of the token file is not the id of one of the scenario's carriers, a space and a token", i+1)
		}
		if err := tokens.add(id, words[len(words)-1]); err != nil {
			return nil, fmt.Errorf("line %d of the token file: %w", i+1, err)
		}
	}
	return tokens, nil
}

func (t Tokens) add(company, token string) error {
	digest := sha256.Sum256([]byte(token))
	if written, isDigest := strings.CutPrefix(token, "sha256:"); isDigest {
		decoded, err := hex.DecodeString(written)
		if err != nil || len(decoded) != len(digest) {
			return errors.New("sha256: must be followed by 64 hexadecimal digits")
		}
		copy(digest[:], decoded)
	} else if len(token) < minTokenLength {
		return fmt.Errorf("a token needs at least %d characters", minTokenLength)
	}
	if other, taken := t[digest]; taken && other != company {
		return fmt.Errorf("%s and %s have the same token", other, company)
	}
	t[digest] = company
	return nil
}

// company returns the company that a token belongs to, or "" if the token is unknown.
func (t Tokens) company(token string) (company string) {
	offered := sha256.Sum256([]byte(token))
	for digest, owner := range t {
		if subtle.ConstantTimeCompare(digest[:], offered[:]) == 1 && len(token) >= minTokenLength {
			company = owner
		}
	}
	return company
}
