-- An encrypted task has its poster's public key, and each of its contracts the provider's and the spec sealed to that.
ALTER TABLE tasks ADD COLUMN poster_key text NOT NULL DEFAULT '';
ALTER TABLE contracts ADD COLUMN provider_key text NOT NULL DEFAULT '', ADD COLUMN sealed_spec text NOT NULL DEFAULT '';
CREATE INDEX contracts_unsealed ON contracts (poster_id, id) WHERE state = 'claimed' AND provider_key <> '' AND sealed_spec = '';
