package station

import (
	"context"
	"path/filepath"
	"strings"

	"digid/core"
	"digid/internal/config"
	"digid/internal/store"
)

const stateSource = "state"

func (s *Station) openStore(c *config.Config) (err error) {
	s.store, err = store.Open(filepath.Join(c.Dir, config.StateFolder), store.Options{
		LockOuter: true,
		OnError: func(err error) {
			s.Notify(core.LevelError, stateSource, "%v; the station keeps running and tries again", err)
		},
		OnRecover: func() { s.Notify(core.LevelInfo, stateSource, "saving works again") },
		OnRemoved: func() {
			s.Notify(core.LevelWarning, stateSource, "%s/ or a file in it was removed, and is written again from memory", config.StateFolder)
		},
	})
	if err != nil {
		return err
	}
	if damage := s.store.Damage(); damage != nil {
		s.Notify(core.LevelError, stateSource, "%v", damage)
	}
	s.muteIfUnknown(c)
	return nil
}

func (s *Station) muteIfUnknown(c *config.Config) {
	var radios []string
	for _, port := range c.Settings.Ports {
		if port.Medium == core.Radio {
			radios = append(radios, port.Name)
		}
	}
	s.store.MuteIfUnknown(radios)
}

func (s *Station) storeProblems() (list []core.Problem) {
	trouble := s.store.Trouble()
	if len(trouble.DamagedFiles) > 0 {
		files := strings.Join(trouble.DamagedFiles, ", ")
		text := "it was set aside as " + files
		if damage := s.store.Damage(); damage != nil {
			text = damage.Error()
		}
		list = append(list, core.Problem{
			Kind: "state-damaged", Title: "The stored state was damaged", Text: text,
			Advice: "Check the disk, and restore a backup if something is missing. Then delete " + files + " from " + config.StateFolder + "/.",
		})
	}
	if trouble.Unsaved != nil {
		list = append(list, core.Problem{
			Kind: "state-unsaved", Title: "The state cannot be saved", Text: trouble.Unsaved.Error(),
			Advice: "Make room on the disk, or make it writable. Until then a restart loses what has changed, and no one-time code works.",
		})
	}
	return list
}

// SaveState returns when all that the station knows is on disk.
func (s *Station) SaveState(ctx context.Context) error {
	if err := s.Do(ctx, func(*State) { s.storeLists() }); err != nil {
		return err
	}
	return s.sync(ctx)
}

func (s *Station) storeLists() {
	s.heard.saveNow()
	s.traffic.save()
	s.saveAtlas()
}

func (s *Station) sync(ctx context.Context) error {
	result := make(chan error, 1)
	s.store.Sync(func(err error) { result <- err })
	select {
	case err := <-result:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// EditState changes the stored state between two packets, saves it, and returns the edit's report. The scripts
// stop before the edit and load again after it, so that none can write back what it remembers.
func (s *Station) EditState(ctx context.Context, edit func(*store.Store) (report []string)) ([]string, error) {
	reports := make(chan []string, 1)
	if err := s.Do(ctx, func(state *State) {
		state.Engine.Stop()
		s.storeLists()
		report := edit(s.store)
		s.store.Sync(nil) // also if the caller has left
		s.takeUpState()
		state.Engine.Notify(core.LevelWarning, stateSource, "%s", strings.Join(report, "; "))
		reports <- report
	}); err != nil {
		return nil, err
	}
	return <-reports, s.sync(ctx)
}

// takeUpState starts the lists, the mutes and the scripts afresh from the store.
func (s *Station) takeUpState() {
	state := &s.state
	s.heard.restore()
	s.traffic.restore()
	state.Atlas.Restore()
	s.mail.Restore()
	s.muteIfUnknown(state.Config)
	l := &load{config: state.Config, read: state.ReadFile}
	if err := s.loadScripts(l, state.ReadFile, true); err != nil {
		state.LoadError = err
		state.Engine.Notify(core.LevelError, source, "%v", err)
	}
	state.Rules = l.rules
	state.Engine.Configure(state.Config.Settings, l.rules)
	for _, port := range state.Config.Settings.Ports {
		_, muted := s.store.Get(store.MuteBucket, port.Name)
		state.Engine.Mute(port.Name, muted)
	}
}
