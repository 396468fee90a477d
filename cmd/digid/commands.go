package main

// commands is the command line. Each command has a file of its own name.
type commands struct {
	Demo   demoCommand   `cmd:"" help:"Run a station on a simulated channel, with no radio."`
	Init   initCommand   `cmd:"" help:"Make a new station. On a terminal and with no flags, it asks questions."`
	Import importCommand `cmd:"" help:"Convert a Dire Wolf, aprx, DIGI_NED or UIDIGI configuration into a station."`
	Check  checkCommand  `cmd:"" help:"Find the mistakes in a station's files."`
	Run    runCommand    `cmd:"" help:"Run a station."`
	Addon  addonCommand  `cmd:"" help:"List, write, install, update and remove add-ons."`

	Replay   replayCommand   `cmd:"" help:"Print what a station would send for a transcript."`
	Test     testCommand     `cmd:"" help:"Check that a station sends what transcripts expect."`
	Explain  explainCommand  `cmd:"" help:"Show each guard and rule that sees a packet."`
	Diff     diffCommand     `cmd:"" help:"Show what a change of rules does to recorded traffic."`
	Console  consoleCommand  `cmd:"" help:"Talk to the running station."`
	Password passwordCommand `cmd:"" help:"Set the password with which the web page can send messages."`
	State    stateCommand    `cmd:"" help:"Show, back up, restore or clear what a station has stored."`

	Decode    decodeCommand    `cmd:"" help:"Print the packets in a WAV recording, or in IQ samples."`
	Devices   devicesCommand   `cmd:"" help:"List sound cards, serial ports and PTT devices."`
	Calibrate calibrateCommand `cmd:"" help:"Show the input level of a sound or SDR port, or send test tones."`
	Encode    encodeCommand    `cmd:"" help:"Make a WAV recording of packets."`
	Sat       satCommand       `cmd:"" help:"Show where a satellite is, and its next passes."`
	Inspect   inspectCommand   `cmd:"" help:"Explain packets and name their mistakes."`
	Secret    secretCommand    `cmd:"" help:"Make a secret for remote control, or print its one-time codes."`
	Version   versionCommand   `cmd:"" help:"Print the version."`

	Completion completionCommand `cmd:"" help:"Print the completion script for a shell."`
	Complete   completeCommand   `cmd:"" hidden:""`
	Manpage    manpageCommand    `cmd:"" help:"Print the man page."`
}
