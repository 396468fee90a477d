package aprs

// The allocations of the radios and programs that are heard most. The APRS device identification
// database (aprs-deviceid) has them all.

var commonDestinations = []DeviceDestination{
	{"APZDGD", "digid"},

	// Digipeaters, IGates and TNCs.
	{"APDW??", "Dire Wolf"},
	{"APRX??", "aprx"},
	{"APGRW?", "graywolf"},
	{"APND??", "DIGI_NED"},
	{"APNU??", "UIDIGI"},
	{"APBPQ?", "BPQ32"},
	{"APN3??", "Kantronics KPC-3"},
	{"APN9??", "Kantronics KPC-9612"},
	{"APMI??", "Microsat"},
	{"APLRG?", "LoRa APRS iGate"},

	// Programs and services.
	{"APDR??", "APRSdroid"},
	{"APFI??", "aprs.fi app"},
	{"APWW??", "APRSIS32"},
	{"APJY??", "YAAC"},
	{"APU2*", "UI-View32"},
	{"APXnnn", "Xastir"},
	{"APWEE?", "WeeWX"},
	{"APBM??", "BrandMeister DMR"},
	{"APDG??", "ircDDB Gateway"},

	// Trackers.
	{"APOT??", "Argent Data OpenTracker"},
	{"APT3??", "Byonics TinyTrak3"},
	{"APTT*", "Byonics TinyTrak"},
	{"APT4??", "Byonics TinyTrak4"},
	{"APLRT?", "LoRa APRS Tracker"},

	// Radios, which send their positions as Mic-E and use these for messages.
	{"APK0??", "Kenwood TH-D7"},
	{"APK003", "Kenwood TH-D72"},
	{"APK004", "Kenwood TH-D74"},
	{"APK005", "Kenwood TH-D75"},
	{"APK1??", "Kenwood TM-D700"},
	{"APY01D", "Yaesu FT1D"},
	{"APY02D", "Yaesu FT2D"},
	{"APY05D", "Yaesu FT5D"},
	{"APY200", "Yaesu FTM-200D"},
	{"APY300", "Yaesu FTM-300D"},
	{"APY400", "Yaesu FTM-400"},
	{"APY500", "Yaesu FTM-500D"},
	{"APAT51", "AnyTone AT-D578"},
	{"APAT81", "AnyTone AT-D878"},
	{"APBTUV", "BTECH UV-PRO"},
}

var commonMicE = map[string]string{
	"_ ": "Yaesu VX-8", "_#": "Yaesu VX-8G",
	"_$": "Yaesu FT1D", "_(": "Yaesu FT2D", "_0": "Yaesu FT3D", "_3": "Yaesu FT5D",
	"_)": "Yaesu FTM-100D", "_2": "Yaesu FTM-200D", "_1": "Yaesu FTM-300D", `_"`: "Yaesu FTM-350",
	"_%": "Yaesu FTM-400DR", "_4": "Yaesu FTM-500D",
	"(5": "AnyTone D578UV", "(8": "AnyTone D878UV",
	"|3": "Byonics TinyTrak3", "|4": "Byonics TinyTrak4",
	"[1": "APRSdroid", "^v": "HinzTec anyfrog", "*v": "KissOZ Tracker",
}

var commonMicELegacy = map[string]string{
	">": "Kenwood TH-D7A", ">=": "Kenwood TH-D72", ">^": "Kenwood TH-D74", ">&": "Kenwood TH-D75",
	"]": "Kenwood TM-D700", "]=": "Kenwood TM-D710",
}
