// Package password is the password of the web page, and the file that holds its hash.
//
// The hash is PBKDF2 with HMAC-SHA-256 (RFC 8018). Argon2 and scrypt resist guessing better,
// but at their advised settings one check takes about as much memory as the whole station.
package password

import (
	"crypto/pbkdf2"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"digid/internal/text/atomicfile"
	"digid/internal/text/textfile"
)

const (
	// FileName is the file in a station's folder.
	FileName = "web.password"
	// MinLength is in characters, and MaxLength in bytes.
	MinLength, MaxLength = 8, 256

	scheme                            = "pbkdf2-sha256"
	minRounds, usualRounds, maxRounds = 1000, 600_000, 5_000_000
	maxFile                           = 4096
)

// Hash is what is stored of a password. It can be compared.
type Hash struct {
	rounds int
	salt   [16]byte
	key    [sha256.Size]byte
}

// New checks a password that a person has chosen, and hashes it.
func New(password string) (*Hash, error) {
	switch {
	case len(password) > MaxLength:
		return nil, fmt.Errorf("the password is longer than %d bytes", MaxLength)
	case !utf8.ValidString(password) || strings.ContainsFunc(password, unicode.IsControl):
		return nil, errors.New("the password has a control character or is not UTF-8, so no browser could send it")
	case utf8.RuneCountInString(password) < MinLength:
		return nil, fmt.Errorf("the password needs at least %d characters", MinLength)
	}
	return hash(password, usualRounds)
}

// Random makes a password of 80 bits. That is too many to guess, so its hash need not be slow.
func Random() (string, *Hash, error) {
	password := strings.ToLower(rand.Text()[:16])
	h, err := hash(password, minRounds)
	return password, h, err
}

func hash(password string, rounds int) (*Hash, error) {
	h := &Hash{rounds: rounds}
	_, _ = rand.Read(h.salt[:]) // it never fails
	key, err := h.derive(password)
	copy(h.key[:], key)
	return h, err
}

func (h *Hash) derive(password string) ([]byte, error) {
	return pbkdf2.Key(sha256.New, password, h.salt[:], h.rounds, len(h.key))
}

// Matches reports whether this is the password. It is slow on purpose.
func (h *Hash) Matches(password string) bool {
	key, err := h.derive(password)
	return err == nil && subtle.ConstantTimeCompare(key, h.key[:]) == 1
}

// Tag tells one station's password from another's, and gives nothing of it away.
func (h *Hash) Tag() string {
	sum := sha256.Sum256(h.salt[:])
	return hex.EncodeToString(sum[:4])
}

func (h *Hash) line() string { return fmt.Sprintf("%s:%d:%x:%x\n", scheme, h.rounds, h.salt, h.key) }

// Write saves the hash in a file that only its owner can read.
func (h *Hash) Write(path string) error {
	return atomicfile.Fill(path, func(file *os.File) error {
		_ = file.Chmod(0o600) // FAT has no permissions
		_, err := file.WriteString(h.line())
		return err
	})
}

// Parse reads the file. Its errors never quote it, as it may hold a password that was typed into it.
func Parse(data []byte) (*Hash, error) {
	if len(data) > maxFile {
		return nil, fmt.Errorf("it is longer than %d bytes", maxFile)
	}
	fields := strings.Split(strings.TrimSpace(textfile.Normalize(data)), ":")
	if len(fields) != 4 || fields[0] != scheme {
		return nil, errors.New("it does not hold the hash of a password")
	}
	rounds, err := strconv.Atoi(fields[1])
	if err != nil || rounds < minRounds || rounds > maxRounds {
		return nil, fmt.Errorf("its number of rounds is not from %d to %d", minRounds, maxRounds)
	}
	h := &Hash{rounds: rounds}
	salt, saltErr := hex.DecodeString(fields[2])
	key, keyErr := hex.DecodeString(fields[3])
	if saltErr != nil || keyErr != nil || len(salt) != len(h.salt) || len(key) != len(h.key) {
		return nil, errors.New("its hash is damaged")
	}
	copy(h.salt[:], salt)
	copy(h.key[:], key)
	return h, nil
}
