package ned

import "strings"

// groups convert the keywords, in this order. Each asks the file for its own lines. The logs come last.
var groups = []func(*file){
	convertRules,
	convertLists,
	convertFrames,
	convertGuards,
	convertMAC,
	convertMessages,
	convertTimed,
	convertDX,
	convertSatellites,
	convertSerial,
	convertTelemetry,
	convertWeather,
	convertLogs,
}

// keywords are all that DIGI_NED 0.4.2 knows.
var keywords = strings.Fields(`
	version digi_call digi_dest digi_owner
	digipeat digifirst diginext digiend digito digissid preempt preempt_keep preempt_never_keep
	local block via_block allow_to allow_from
	keep_time short_keep_time data_prefix ssid_ignore_prefix kenwood_mode opentrac_enable
	send beacon automessage serial telemetry tele_info wx wx_var
	message_file message_path message_keep_time max_msg_hops msg_block size_heard_list size_heard_show
	command enable_exit enable_ptt_command enable_out_command logfile tnclogfile
	digi_pos digi_pos_file dx_times dx_metric dx_level dx_path dx_portname
	satellite_file update_tle_file digi_altitude digi_use_local digi_utc_offset
	track_duration sat_in_range_interval sat_out_of_range_interval sat_obj_format`)

// misprints are keywords as manuals print them.
var misprints = map[string]string{
	"digicall": "digi_call", "digidest": "digi_dest", "digiowner": "digi_owner",
	"digipos": "digi_pos", "digixt": "diginext", "dxpath": "dx_path",
}

// dataShape is the first line of a keyword that takes the next line as its data:
// so many words, of which the second is the ports, and then perhaps DEST,PATH.
type dataShape struct {
	words int
	path  bool
}

var takesData = map[string]dataShape{
	"send": {2, true}, "beacon": {2, true}, "wx": {2, true}, "automessage": {2, false}, "serial": {4, true},
}

// withPorts are the keywords that have a port list.
var withPorts = strings.Fields(`
	digipeat digifirst diginext digiend digito digissid preempt local block via_block allow_to allow_from
	send beacon automessage serial telemetry wx message_path msg_block dx_level dx_path`)

// withFile are the keywords whose value is the name of a file, and withWord those with another text of one word.
var (
	withFile = strings.Fields("message_file digi_pos_file satellite_file update_tle_file tele_info logfile tnclogfile")
	withWord = strings.Fields("digi_call digi_dest data_prefix ssid_ignore_prefix dx_metric")
)
