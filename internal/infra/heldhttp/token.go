package heldhttp

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/rand"
	"encoding/base64"
)

// Key seals the tokens that end a location reference. A token is 128 random bits, followed by its target under
// AES-GCM. It therefore says nothing of the caller and cannot be guessed or altered (RFC 6753, section 4.1), yet
// whoever has the key can make one with no round trip to the server. The server decides when a target has expired.
type Key [32]byte

const randomBytes = 16

// NewKey returns a random key.
func NewKey() Key {
	var key Key
	rand.Read(key[:])
	return key
}

func (k Key) cipher() cipher.AEAD {
	// Neither can fail with these sizes.
	block, _ := aes.NewCipher(k[:])
	sealer, _ := cipher.NewGCMWithNonceSize(block, randomBytes)
	return sealer
}

// Seal returns a new token, which is safe in a URL's path.
func (k Key) Seal(target []byte) string {
	nonce := make([]byte, randomBytes)
	rand.Read(nonce)
	return base64.RawURLEncoding.EncodeToString(k.cipher().Seal(nonce, nonce, target, nil))
}

// Open returns a token's target, or false if the key did not seal it. The zero key opens nothing.
func (k Key) Open(token string) (target []byte, isValid bool) {
	sealed, err := base64.RawURLEncoding.Strict().DecodeString(token)
	if err != nil || len(sealed) < randomBytes || k == (Key{}) {
		return nil, false
	}
	target, err = k.cipher().Open(nil, sealed[:randomBytes], sealed[randomBytes:], nil)
	return target, err == nil
}
