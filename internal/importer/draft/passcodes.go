package draft

import (
	"regexp"
	"strconv"
	"strings"
)

// Hidden stands for what may be a passcode.
const Hidden = "*****"

var (
	// aboutAccount is a setting on whose line a sysop may have put the passcode.
	aboutAccount = regexp.MustCompile(`(?i)^(ig)?(server|login|passcode)\b`)
	holdsSecret  = regexp.MustCompile(`(?i)^\s*(iglogin|login|passcode)`)
	namesSecret  = regexp.MustCompile(`(?i)pass ?(code|word)|\bpass\b|login`)
	// token keeps the digits of a callsign, a date, an address or a decimal number with the rest of it.
	token     = regexp.MustCompile(`\w+([-.]\w+)*`)
	codeShape = regexp.MustCompile(`^\d{3,6}$`)
)

// Passcodes is the numbers on the lines of a file that log in to APRS-IS.
type Passcodes map[string]bool

// FindPasscodes collects them.
func FindPasscodes(source Source) Passcodes {
	found := Passcodes{}
	for _, line := range source.Lines {
		if holdsSecret.MatchString(line) {
			for _, word := range token.FindAllString(line, -1) {
				found[word] = codeShape.MatchString(word)
			}
		}
	}
	return found
}

// Hide masks them in a comment, and any number like them if the comment speaks of a passcode or a login.
func (p Passcodes) Hide(comment string) string {
	named := namesSecret.MatchString(comment)
	return token.ReplaceAllStringFunc(comment, func(word string) string {
		if p[word] || named && codeShape.MatchString(word) {
			return Hidden
		}
		return word
	})
}

// HideInRemark is Hide for a line that ends in the remark.
func (p Passcodes) HideInRemark(line, remark string) string {
	return strings.TrimSuffix(line, remark) + p.Hide(remark)
}

// ParsePasscode reads a passcode, or the -1 that stands for none.
func ParsePasscode(text string) (code int, ok bool) {
	code, err := strconv.Atoi(text)
	return code, err == nil && code >= -1 && code <= 32767
}

// SetPasscode gives a port its passcode. A real one makes the configuration private.
func (s *Station) SetPasscode(port *Table, code int, from *Line) {
	port.Set("passcode", code, from)
	if s.private = code >= 0; s.private {
		from.Note("the passcode is copied to %s, which only its owner can read; digid must run as that user", ConfigName)
	}
}
