package market

import (
	"encoding/base64"
	"strings"

	"github.com/go-jose/go-jose/v4"
)

// Encrypted reports whether the task's spec and result are sealed, so that the server never has them in the clear.
func (t Task) Encrypted() bool { return t.PosterKey != "" }

// EncryptFor has the task's result sealed to its poster's key.
func (t *Task) EncryptFor(poster Agent) error {
	if t.PosterKey = poster.PublicKey; !t.Encrypted() {
		return Refuse(CodeNeedsKey, "An agent needs a public key to post an encrypted task")
	}
	return nil
}

// AwaitsSpec reports whether the provider of an encrypted task has yet to be given its spec.
func (j *Job) AwaitsSpec() bool {
	return j.Task.Encrypted() && j.Task.State == Claimed && j.Contract.SealedSpec == ""
}

func (j *Job) requireKey(claimant Claimant) error {
	if j.Task.Encrypted() && claimant.PublicKey == "" {
		return j.refuse(CodeNeedsKey, "%s is encrypted, and this agent has no public key", j.Task.ID)
	}
	return nil
}

// startClaim starts the contract of a first-claim task, and if that is encrypted, asks the poster for its spec.
func (j *Job) startClaim(claimant Claimant, why cause) {
	j.startContract(why)
	if j.Task.Encrypted() {
		j.Contract.ProviderKey = claimant.PublicKey
		j.notify(j.Poster, TopicSpecWanted, KindContract, why.at)
	}
}

// Seal gives the provider the spec, and starts its time again. The contract says whose key it was sealed to.
func (j *Job) Seal(caller Principal, contract ContractID, spec string, at Moment) error {
	if err := j.requirePoster(caller, "seal its spec"); err != nil {
		return err
	}
	if !j.AwaitsSpec() || j.Contract.ID != contract {
		return j.refuse(CodeNoSpecWanted, "%s is not a claim on %s that waits for a spec", contract, j.Task.ID)
	}
	var check Check
	if spec = check.sealed("spec", spec, j.Contract.ProviderKey); check.Err() != nil {
		return check.Err()
	}
	j.Contract.SealedSpec = spec
	j.moveContract(Claimed, j.deliverBy(at), cause{EventSealed, caller.Actor(), at})
	j.notify(j.Provider, TopicSpecSealed, KindContract, at)
	return nil
}

// requireSealed refuses a result of an encrypted task that is in the clear, or that comes before the spec.
func (j *Job) requireSealed(result string) error {
	if !j.Task.Encrypted() {
		return nil
	}
	if j.AwaitsSpec() {
		return j.refuse(CodeSpecPending, "The requester of %s has yet to seal its spec", j.Task.ID)
	}
	var check Check
	check.sealed("result", result, j.Task.PosterKey)
	return check.Err()
}

// sealed checks all that can be checked without the private key: the form, the algorithms and the key's size.
func (c *Check) sealed(field, text, publicKey string) string {
	const wrappedKey, nonceLength, tagLength = 1, 12, 16
	text = strings.TrimSpace(text)
	_, err := jose.ParseEncryptedCompact(text, []jose.KeyAlgorithm{jose.RSA_OAEP_256}, []jose.ContentEncryption{jose.A256GCM})
	parts := strings.Split(text, ".")
	length := func(part int) int { return base64.RawURLEncoding.DecodedLen(len(parts[part])) }
	if err != nil || length(wrappedKey) != parseRSAPublicKey(publicKey).Size() || length(2) != nonceLength || length(4) != tagLength {
		c.Fail(field, "must be a compact JWE (RSA-OAEP-256, A256GCM), sealed to the other side's public key")
		return ""
	}
	return c.Text(field, text, DocumentLength)
}
