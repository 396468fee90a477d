package stationtest

// Guides are the pages under docs/ that an end-to-end test follows step by step, each in an empty folder.
var Guides = []string{
	"start/first-rule.md",
	"start/first-addon.md",
	"guides/addons.md",
	"guides/backups.md",
	"guides/clients.md",
	"guides/igate.md",
	"guides/outside.md",
	"guides/recordings.md",
	"guides/remote-site.md",
	"guides/rules-testing.md",
	"guides/running.md",
	"guides/sharing.md",
}
