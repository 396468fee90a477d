package direwolf

import "strings"

// The stages of an import. Each may use what those before it have read.
const (
	stageDevices = iota
	stageAudio
	stageRadio
	stageServices
	stageBeacons
	stageCount
)

type keyword struct {
	stage   int
	handler handler
}

func keywords() map[string]keyword {
	all := map[string]keyword{}
	add := func(stage int, names string, h handler) {
		for name := range strings.FieldsSeq(names) {
			all[name] = keyword{stage, h}
		}
	}
	unsupported := func(names, why string) {
		add(stageServices, names, func(_ *importer, s *statement) error {
			s.Unsupported("%s", why)
			return nil
		})
	}
	add(stageDevices, "ADEVICE ADEVICE0 ADEVICE1 ADEVICE2 PAIDEVICE PAODEVICE", (*importer).audioDevice)
	add(stageDevices, "ACHANNELS", (*importer).audioChannels)
	add(stageDevices, "NCHANNEL", (*importer).networkChannel)

	add(stageAudio, "ARATE", (*importer).audioRate)
	add(stageRadio, "CHANNEL", onChannel(heading))
	add(stageRadio, "MYCALL", (*importer).myCall)
	add(stageRadio, "MODEM", onChannel(chooseModem))
	add(stageRadio, "PTT", onChannel(ptt))
	add(stageRadio, "TXDELAY", onChannel(keyingTime("txdelay")))
	add(stageRadio, "TXTAIL", onChannel(keyingTime("tx_tail")))
	add(stageRadio, "SLOTTIME", onChannel(keyingTime("slot_time")))
	add(stageRadio, "PERSIST", onChannel(persistence))
	add(stageRadio, "DWAIT", onChannel(extraWait))
	add(stageRadio, "FULLDUP", onChannel(fullDuplex))
	add(stageRadio, "FIX_BITS", onChannel(fixBits))
	add(stageRadio, "FX25TX IL2PTX", onChannel(errorCorrection))
	add(stageRadio, "TXINH", onChannel(inhibit))

	add(stageServices, "DIGIPEAT DIGIPEATER CDIGIPEAT CDIGIPEATER", (*importer).digipeat)
	add(stageServices, "FILTER CFILTER", (*importer).filter)
	add(stageServices, "DEDUPE", (*importer).dedupe)
	add(stageServices, "IGSERVER", (*importer).server)
	add(stageServices, "IGLOGIN", (*importer).login)
	add(stageServices, "IGTXVIA", (*importer).transmitVia)
	add(stageServices, "IGFILTER", (*importer).serverFilter)
	add(stageServices, "IGTXLIMIT", (*importer).transmitLimit)
	add(stageServices, "IGMSP", (*importer).senderPosition)
	add(stageServices, "SATGATE", (*importer).satelliteDelay)
	add(stageServices, "AGWPORT KISSPORT", (*importer).clientPort)
	add(stageServices, "LOGDIR LOGFILE", (*importer).log)
	add(stageServices, "GPSD GPSNMEA", (*importer).receiver)
	add(stageServices, "SMARTBEACON SMARTBEACONING", (*importer).smartBeaconing)

	add(stageBeacons, "PBEACON OBEACON CBEACON TBEACON IBEACON", (*importer).beacon)

	unsupported("DTMF TTPOINT TTVECTOR TTGRID TTUTM TTUSNG TTMGRS TTMHEAD TTSATSQ TTAMBIG TTMACRO TTOBJ TTCORRAL TTERR TTSTATUS TTCMD",
		"digid does not decode touch tones")
	unsupported("SPEECH", "digid does not speak")
	unsupported("DCD CON", "digid drives no indicator lights; its web page shows the channel")
	unsupported("FRACK RETRY PACLEN MAXFRAME EMAXFRAME MAXV22 V20 NOXID",
		"digid makes no connections itself; a client with its own AX.25 stack can, over KISS")
	unsupported("SERIALKISS SERIALKISSPOLL NULLMODEM", `clients connect over TCP, or through a pseudo-terminal with type = "kiss-pty"`)
	unsupported("KISSCOPY", "show_sent = true in [clients.kiss] shows clients all that the station sends")
	unsupported("ICHANNEL", "name the APRS-IS port in the ports of a table in [clients]")
	unsupported("WAYPOINT", "digid writes no waypoints")
	unsupported("REGEN", "digid does not regenerate frames; digi.crossband links two ports")
	unsupported("DNSSD DNSSDNAME", "digid does not announce itself; Avahi can do that for it")
	unsupported("BEACON", "Dire Wolf no longer reads this form either; use PBEACON or CBEACON")
	unsupported("FX25AUTO", "set fec on the port to send all frames with FX.25")
	return all
}
