package tomldoc

import (
	"regexp"
	"strconv"
	"strings"
)

const (
	backslashCause = `a backslash between double quotes starts an escape`
	commaCause     = "decimals take a point, not a comma"
)

// repairs lists the usual mistakes, each with a function that mends it and
// leaves other statements alone. The order matters: characters, then the shape
// of the line, then the value, ending with the boldest guess.
var repairs = []struct {
	cause string
	apply func(statement string) string
}{
	{"the line holds a non-breaking space", replace(`([^\P{Zs} ])`, " ")},
	{"the line holds an invisible character", replace(`(\p{Cf}|[\x00-\x08\x0b-\x1f\x7f])`, "")},
	{"curly quotes are not quotes in TOML", straighten},
	{"a minus is a plain hyphen", replace(`([−–])\d`, "-")},
	{"a comment starts with #", replace(`(?m)^\s*(;|//|--).*`, "#")},
	{"a comment starts with #", replace(`[^=\s](?:\s+|["'\]])(;|//|-- ).*\S`, "#")},
	{"a line does not end with a comma or semicolon", replace(`([;,])\s*$`, "")},
	{"a table's name is words joined by dots, between brackets", mendHeader},
	{"a key and its value are joined by =", replace(`^\s*[\w.-]+(\s*(?::=|==|=>|:)\s*)\S`, " = ")},
	{"a key has no spaces", replace(`^\s*[\w-]+( +)[\w-]+\s*=`, "_")},
	{"the = is missing", replace(`^\s*[\w.-]+([ \t]+)(?:["'\[\d][^=]*|[^\s=]+\s*)$`, " = ")},
	{"a switch is true or false, in lower case (and text needs quotes)", mendSwitches},
	{backslashCause, onValue(mendBackslashes)},
	{commaCause, onValue(mendDecimals)},
	{"a number needs a digit before its point", replace(`[=\[,]\s*-?(\.)\d`, "0.")},
	{"a number has no leading zeros (and text needs quotes)", replace(`[=\[,]\s*-?(0+)\d[\d.]*\s*(?:[,\]}]|$)`, "")},
	{"the closing quote is missing", onValue(closeQuote)},
	{"a list goes between brackets", onValue(bracket)},
	{"the closing bracket is missing", onValue(closeBrackets)},
	{"a comma is missing", onValue(addCommas)},
	{"text needs quotes", onValue(quoteItems)},
	{"text goes between one pair of quotes", onValue(requote)},
	{"text needs quotes", onValue(quote)},
}

// replace returns a repair that replaces the first group of pattern wherever it
// matches outside quotes and comments.
func replace(pattern, with string) func(string) string {
	re := regexp.MustCompile(pattern)
	return func(text string) string {
		var out strings.Builder
		done := 0
		for _, m := range re.FindAllStringSubmatchIndex(mask(text), -1) {
			out.WriteString(text[done:m[2]] + with)
			done = m[3]
		}
		return out.String() + text[done:]
	}
}

var assignment = regexp.MustCompile(`(?s)^\s*[\w.'"-]+(?:\s*\.\s*[\w'"-]+)*\s*=[ \t]*(\S.*?)\s*$`)

// onValue returns a repair that applies mend to the value of key = value,
// without its comment.
func onValue(mend func(value string) string) func(string) string {
	return func(text string) string {
		m := assignment.FindStringSubmatchIndex(mask(text))
		if m == nil {
			return text
		}
		if rest := text[m[3]:]; strings.HasPrefix(rest, "#") { // as in: symbol = /#
			m[3] += len(strings.Fields(rest)[0])
		}
		return text[:m[2]] + mend(text[m[2]:m[3]]) + text[m[3]:]
	}
}

func straighten(text string) string {
	for _, kind := range [][2]string{{"“”„«»″", `"`}, {"‘’‚´`", "'"}} {
		if strings.ContainsAny(mask(text), kind[0]) {
			for _, curly := range kind[0] {
				text = strings.ReplaceAll(text, string(curly), kind[1])
			}
		}
	}
	return text
}

var (
	looseHeader = regexp.MustCompile(`^\s*(\[*)([\pL\d_ \t./:,-]+?)(\]*)\s*$`)
	headerWord  = regexp.MustCompile(`[\pL\d_-]+`)
)

func mendHeader(text string) string {
	m := looseHeader.FindStringSubmatch(mask(text))
	if m == nil || m[1]+m[3] == "" {
		return text
	}
	words := headerWord.FindAllString(m[2], -1)
	brackets := min(max(len(m[1]), len(m[3])), 2)
	return strings.Repeat("[", brackets) + joinKeys(words) + strings.Repeat("]", brackets)
}

var (
	mendTrue  = replace(`(?i)=\s*(true|yes|on)\s*(?:[,}]|$)`, "true")
	mendFalse = replace(`(?i)=\s*(false|no|off)\s*(?:[,}]|$)`, "false")
)

func mendSwitches(text string) string { return mendFalse(mendTrue(text)) }

var doubleQuoted = regexp.MustCompile(`"[^"\n]*"`)

func mendBackslashes(value string) string {
	if _, complaint := check("v=" + value); !strings.Contains(complaint, "escape") && !strings.HasSuffix(value, `\"`) {
		return value
	}
	return doubleQuoted.ReplaceAllStringFunc(value, func(s string) string {
		if _, complaint := check("v=" + s); complaint == "" {
			return s
		}
		return quoted(s[1 : len(s)-1])
	})
}

var (
	commaNumber = regexp.MustCompile(`^-?\d+,\d+$`)
	commaList   = regexp.MustCompile(`^\[\s*-?\d+,\d+(?:(?:\s*;\s*|,?\s+)-?\d+,\d+)+\s*\]$`)
	commaItem   = regexp.MustCompile(`-?\d+,\d+`)
)

func mendDecimals(value string) string {
	items := commaItem.FindAllString(value, -1)
	for i := range items {
		items[i] = strings.Replace(items[i], ",", ".", 1)
	}
	switch {
	case commaNumber.MatchString(value):
		return items[0]
	case commaList.MatchString(value), commaList.MatchString("[" + value + "]"):
		return "[" + strings.Join(items, ", ") + "]"
	}
	return value
}

func closeQuote(value string) string {
	if q := value[:1]; (q == `"` || q == "'") && strings.Count(value, q) == 1 {
		return strings.TrimRight(value, `"'`) + q
	}
	return value
}

const listItem = `(?:"x*"|'x*'|-?[\d.]+)`

var bareList = regexp.MustCompile(`^\(?(` + listItem + `(?:\s*,\s*` + listItem + `)+)[)\]]?$`)

func bracket(value string) string {
	if m := bareList.FindStringSubmatchIndex(mask(value)); m != nil {
		return "[" + value[m[2]:m[3]] + "]"
	}
	return value
}

func isCompound(value string) bool { return value[0] == '[' || value[0] == '{' }

func closeBrackets(value string) string {
	if !isCompound(value) {
		return value
	}
	tables := strings.Repeat("}", max(balance(mask(value), "{", "}"), 0))
	lists := strings.Repeat("]", max(balance(mask(value), "[", "]"), 0))
	if value[0] == '{' {
		return value + lists + tables
	}
	return value + tables + lists
}

var insertCommas = replace(`[\d"'\]}](;|)\s+["'\d\[{a-z-]`, ",")

func addCommas(value string) string {
	if !isCompound(value) {
		return value
	}
	return insertCommas(insertCommas(value)) // twice, as matches share a one-digit item
}

var bareItem = regexp.MustCompile(`[^\s,=\[\]{}](?:[^,=\[\]{}\n]*[^\s,=\[\]{}])?(\s*=)?`)

// quoteItems quotes the items of a list or inline table that are no values.
func quoteItems(value string) string {
	if !isCompound(value) {
		return value
	}
	var out strings.Builder
	done := 0
	for _, m := range bareItem.FindAllStringSubmatchIndex(mask(value), -1) {
		item, isKey := value[m[0]:m[1]], m[2] >= 0
		if _, complaint := check("v=" + item); complaint != "" && !isKey {
			out.WriteString(value[done:m[0]] + quoted(strings.Trim(item, `"'`)))
			done = m[1]
		}
	}
	return out.String() + value[done:]
}

// requote mends "say "hi"" and a missing opening quote.
func requote(value string) string {
	if q := value[len(value)-1:]; (q == `"` || q == "'") && !strings.ContainsAny(mask(value), "=\n") && !isCompound(value) {
		return quoted(strings.TrimPrefix(value[:len(value)-1], q))
	}
	return value
}

func quote(value string) string {
	if isCompound(value) || value[0] == '"' || value[0] == '\'' {
		return value
	}
	return quoted(value)
}

// quoted returns text as a TOML string, in the quotes that need no escapes.
func quoted(text string) string {
	if strings.ContainsAny(text, `\"`) && !strings.Contains(text, "'") {
		return "'" + text + "'"
	}
	return strconv.Quote(text)
}
