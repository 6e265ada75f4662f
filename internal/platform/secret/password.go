package secret

import (
	"context"
	"encoding/base64"
	"fmt"

	"github.com/alexedwards/argon2id"
	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"
)

// OWASP's minimum for Argon2id. Each hash records its own figures, so these can rise.
var cost = argon2id.Params{Memory: 19 * 1024, Iterations: 2, Parallelism: 1, SaltLength: 16, KeyLength: 32}

// hashers caps the memory that a burst of logins can take.
var hashers = make(chan struct{}, 2)

// HashPassword returns a hash in PHC form. The salt is unique to the installation and the
// address, not to the account, so one hash checks a login however many unverified accounts
// give that address.
func (k Keyring) HashPassword(ctx context.Context, email, password string) (string, error) {
	return hashWith(ctx, cost, k.derive("password salt for " + email)[:cost.SaltLength], password)
}

// MatchPassword returns the index of the first hash that the password matches, or -1.
// It takes as long with no hashes as with one, so timing does not tell who has an account.
func MatchPassword(ctx context.Context, password string, hashes []string) (int, error) {
	if len(hashes) == 0 {
		_, err := hashWith(ctx, cost, make([]byte, cost.SaltLength), password)
		return -1, err
	}
	type recipe struct {
		params argon2id.Params
		salt   string
	}
	computed := map[recipe]string{}
	for i, hash := range hashes {
		params, salt, _, err := argon2id.DecodeHash(hash)
		if err != nil {
			return -1, fmt.Errorf("read a stored password hash: %w", err)
		}
		used := recipe{*params, string(salt)}
		if computed[used] == "" {
			if computed[used], err = hashWith(ctx, *params, salt, password); err != nil {
				return -1, err
			}
		}
		if Equal(computed[used], hash) {
			return i, nil
		}
	}
	return -1, nil
}

func hashWith(ctx context.Context, params argon2id.Params, salt []byte, password string) (string, error) {
	select {
	case hashers <- struct{}{}:
		defer func() { <-hashers }()
	case <-ctx.Done():
		return "", ctx.Err()
	}
	// Keyboards differ in how they compose accents.
	normalized := norm.NFC.Bytes([]byte(password))
	key := argon2.IDKey(normalized, salt, params.Iterations, params.Memory, params.Parallelism, params.KeyLength)
	encode := base64.RawStdEncoding.EncodeToString
	return fmt.Sprintf("$argon2id$v=%d$m=%d,t=%d,p=%d$%s$%s",
		argon2.Version, params.Memory, params.Iterations, params.Parallelism, encode(salt), encode(key)), nil
}
