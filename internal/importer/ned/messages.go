package ned

import (
	"math"
	"slices"
	"strings"

	"digid/core/ax25"
	"digid/internal/importer/draft"
)

const (
	// servicesAddon has DIGI_NED's built-in queries, its timed rules and its DX.
	servicesAddon = "ned"

	maxHeardList = 5000
)

// convertMessages gives the engine DIGI_NED's schedule, and turns on the add-ons that answer in its words.
func convertMessages(f *file) {
	t := f.Root.Table("messages")
	t.Comment("DIGI_NED's schedule, in seconds. Without this table digid answers at once and retries only twice.")
	t.Set("ack_delay", 4)
	t.Set("ack_window", 0)
	t.Set("reply_delay", 10)
	t.Set("reply_spacing", 10)
	t.Set("retries", []int{10, 30, 70, 150, 310, 630, 1270, 2550, 5110})
	keep, from := f.number("message_keep_time", 900, 0, 30*secondsPerDay)
	t.Set("repeat_window", keep, from)
	t.Set("repeat_by_text", true)
	hops, from := f.number("max_msg_hops", ax25.MaxPath, 0, ax25.MaxPath)
	t.Set("max_hops", hops, from)
	t.Explain("per_sender", 600, "messages an hour; DIGI_NED has no limits")
	t.Set("overall", 3600)
	t.Set("max_replies", 200)
	t.Set("reply_acks", false)
	t.Set("carriage_return", true)
	t.Set("loose", true)
	f.convertMessagePaths()

	f.Addon("queries").Explain("enabled", false, "the add-on ned answers in DIGI_NED's words")
	f.convertMes(f.convertOwners())

	ned := f.Addon(servicesAddon)
	size, from := f.number("size_heard_list", 4, 0, maxHeardList)
	ned.Set("size_heard_list", size, from)
	if size == 0 {
		from.Change("the heard list is now empty; DIGI_NED still kept a station in it")
	}
	if size, from = f.number("size_heard_show", 0, 0, math.MaxInt32); from != nil {
		ned.Set("size_heard_show", min(size, maxHeardList), from)
	}
	f.convertControl(ned)
	for _, l := range f.all("msg_block") {
		if ports, calls, err := f.blockList(l); err != nil {
			l.refuse(err)
		} else {
			item := ned.Item("msg_block", l.Line)
			f.setPorts(item, l.word(0), ports)
			item.Set("calls", calls)
		}
	}
}

// setPorts leaves "all" out, so that the line also holds for a port that is added later.
func (f *file) setPorts(t *draft.Table, word string, ports []string) {
	if len(ports) < f.PortCount || portList.MatchString(word) && !strings.EqualFold(word, "all") {
		t.Set("ports", ports)
	}
}

func (f *file) convertMessagePaths() {
	paths := map[string][]string{}
	for _, l := range f.all("message_path") {
		ports, path, ok := f.portsAndAddresses(l, 0, ax25.MaxPath)
		if !ok {
			continue
		}
		f.warnOfPacket(l.Line, slices.Concat([]string{f.dest.String()}, path), "")
		for _, port := range ports {
			paths[port] = slices.Insert(paths[port], 0, strings.Join(path, ","))
			f.Port(atoi(port)).Set("message_paths", paths[port], l.Line)
		}
	}
	var silent []string
	all, _ := f.ports("all")
	for _, port := range all {
		if paths[port] == nil {
			f.Port(atoi(port)).Explain("message_paths", []string{}, `no acks and no replies; [""] sends them with no path`)
			silent = append(silent, port)
		}
	}
	if silent != nil {
		f.Note("No message_path names port %s, so queries get no ack and no reply there.", strings.Join(silent, " or "))
	}
}

// portsAndAddresses reads PORTS and a list of addresses from word n on, or refuses the line.
func (f *file) portsAndAddresses(l *line, n, most int) (ports, addresses []string, ok bool) {
	if len(l.words) <= n {
		l.refuse(errMissing)
		return nil, nil, false
	}
	ports, err := f.ports(l.words[n])
	if err != nil {
		l.refuse(err)
		return nil, nil, false
	}
	if addresses, err = f.addresses(l.words[n+1:]...); err != nil {
		l.Unsupported("%v; correct it and import again", err)
		return nil, nil, false
	}
	if len(addresses) > most {
		addresses = addresses[:most]
		l.Note("a packet has room for the first %d digipeaters only", ax25.MaxPath)
	}
	return ports, addresses, true
}

// convertOwners returns the first owner, or "".
func (f *file) convertOwners() (first string) {
	for _, l := range f.all("digi_owner") {
		owners, err := listPatterns(l, l.words)
		if err != nil {
			l.refuse(err)
			continue
		}
		for _, owner := range owners {
			f.Addon("sysop").Append("trust", owner, l.Line)
		}
		if first == "" {
			first = owners[0]
			f.Addon("sysop").Explain("commands", false, "only DIGI_NED's own commands")
		}
		l.Warn("owners are trusted by callsign, which anybody can send; for one-time codes, put a secret in place of trust in [addons.sysop]")
		l.Note("a third-party packet never has an owner's rights")
	}
	return first
}

func (f *file) convertControl(ned *draft.Table) {
	pttEnabled := true
	for _, keyword := range []string{"enable_exit", "enable_ptt_command", "enable_out_command"} {
		if n, from := f.number(keyword, 0, math.MinInt32, math.MaxInt32); from != nil {
			ned.Set(keyword, n != 0, from)
			pttEnabled = pttEnabled && (keyword != "enable_ptt_command" || n != 0)
			if keyword == "enable_exit" && n != 0 {
				from.Warn("whoever sends with an owner's callsign can end the station")
			}
		}
	}
	f.convertCommands(ned, pttEnabled)
}
