package draft

import "strings"

// Arg returns a word after the keyword, counted from 0, or "". It and those before it now count as read.
func (l *Line) Arg(i int) string {
	if i >= len(l.Args) {
		return ""
	}
	l.read = max(l.read, i+1)
	return l.Args[i]
}

// Rest returns the words from number i on. The whole line now counts as read.
func (l *Line) Rest(i int) []string {
	l.read = len(l.Args)
	return l.Args[min(i, len(l.Args)):]
}

// LeaveOut says that a part of the line has no effect.
func (l *Line) LeaveOut(format string, args ...any) {
	l.Fate = max(l.Fate, Changed)
	l.Warn(format, args...)
}

// WarnUnread warns of each line that was read only in part. It is for the end of an import.
func (s *Station) WarnUnread() {
	for _, l := range s.lines {
		if l.read == 0 || l.read == len(l.Args) {
			continue
		}
		unread := strings.Join(l.Args[l.read:], " ")
		if aboutAccount.MatchString(l.Text) {
			unread = Hidden
			if words := strings.Fields(l.Text); len(words) > 1+l.read && !strings.Contains(l.Text, Hidden) {
				l.Text = strings.Join(append(words[:1+l.read], Hidden), " ")
			}
		}
		if l.Fate < Unsupported {
			l.LeaveOut("%.40q at the end of the line is no part of the setting, and is left out", unread)
		}
	}
}
