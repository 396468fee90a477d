package aprs

// rarePrimaryNames and rareAlternateNames have the other symbols that have a meaning. They are only shown, and not looked up by name.
var (
	rarePrimaryNames = map[byte]string{
		'%': "DX cluster", '(': "mobile satellite station", ')': "wheelchair", ',': "scouts", '.': "cross mark", '@': "predicted storm",
		'E': "event", 'F': "tractor", 'G': "grid square", 'H': "hotel", 'L': "computer user", 'M': "Macintosh", 'N': "message traffic station",
		'S': "space shuttle", 'T': "slow-scan television", 'V': "amateur television", 'Z': "Windows computer", ']': "post office",
		'c': "command post", 'e': "horse", 'i': "island", 'm': "Mic-E repeater", 'o': "emergency centre", 'q': "grid square",
		't': "truck stop", 'w': "water station", 'x': "Unix computer",
	}
	rareAlternateNames = map[byte]string{
		'$': "bank", '%': "power plant", '\'': "accident", '(': "clouds", ')': "fire seen from space", '*': "snow", '+': "church",
		',': "scouts", '/': "waypoint", '8': "network node", '9': "fuel station", ':': "hail", ';': "park", '<': "weather advisory",
		'=': "train", '?': "information", 'A': "box", 'B': "blowing snow", 'C': "coast guard", 'D': "depot", 'E': "smoke",
		'F': "freezing rain", 'G': "snow shower", 'H': "haze", 'I': "rain shower", 'J': "lightning", 'K': "handheld radio",
		'L': "lighthouse", 'M': "military radio station", 'N': "buoy", 'O': "rocket", 'P': "parking", 'Q': "earthquake",
		'R': "restaurant", 'T': "thunderstorm", 'U': "sunshine", 'V': "navigation beacon", 'W': "weather service", 'X': "pharmacy",
		'Y': "radio device", '[': "person", '\\': "GPS device", '`': "rain", 'b': "blowing dust", 'c': "civil defence", 'd': "DX spot",
		'e': "sleet", 'f': "funnel cloud", 'g': "gale", 'h': "shop", 'i': "point of interest", 'j': "road works", 'o': "small circle",
		'p': "partly cloudy", 'r': "toilets", 't': "tornado", 'w': "flood", 'x': "obstruction", 'y': "storm spotter", 'z': "shelter",
		'{': "fog",
	}
)
