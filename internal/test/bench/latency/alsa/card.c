/* A sound card for ALSA, 48 kHz mono, whose crystal is the time of day.
 *
 * The environment describes it: frame 0 of the raw file CARD_HEARD reaches its input at CARD_EPOCH,
 * in seconds since 1970. For each sound that it plays after a silence, it adds the number of that
 * frame to the text file CARD_ONSETS. As on a real card, a program is woken once for each period. */
#include <alsa/asoundlib.h>
#include <alsa/pcm_external.h>
#include <stdint.h>
#include <sys/timerfd.h>

enum { RATE = 48000, LOUD = 300, SILENCE = RATE / 20, NANO = 1000000000 };

struct card {
    snd_pcm_ioplug_t plug;
    int heard, onsets;
    int64_t epoch;
    int running;
    int64_t origin;    /* the frame of the clock at which it started */
    int64_t moved;     /* frames to or from the program since it was prepared */
    int64_t last_loud; /* these two count as "moved" does */
    int64_t onset;     /* -1 unless one waits to be noted */
};

static int plays(const struct card *c) { return c->plug.stream == SND_PCM_STREAM_PLAYBACK; }

static int64_t clock_frame(const struct card *c)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (now.tv_sec - c->epoch) * RATE + (int64_t)now.tv_nsec * RATE / NANO;
}

static int64_t position(const struct card *c) { return c->running ? clock_frame(c) - c->origin : 0; }

/* available is what the program could read or write without waiting. */
static int64_t available(const struct card *c)
{
    return position(c) - c->moved + (plays(c) ? (int64_t)c->plug.buffer_size : 0);
}

static void tick_every(const struct card *c, int64_t nanoseconds)
{
    struct timespec every = {nanoseconds / NANO, nanoseconds % NANO};
    timerfd_settime(c->plug.poll_fd, 0, &(struct itimerspec){every, every}, NULL);
}

static void note_onset(struct card *c)
{
    if (c->running && c->onset >= 0) {
        dprintf(c->onsets, "%lld\n", (long long)(c->origin + c->onset));
        c->onset = -1;
    }
}

static int on_prepare(snd_pcm_ioplug_t *plug)
{
    struct card *c = plug->private_data;
    c->running = 0;
    c->moved = 0;
    c->last_loud = -SILENCE;
    c->onset = -1;
    tick_every(c, 1000); /* an empty buffer has room at once */
    return 0;
}

static int on_start(snd_pcm_ioplug_t *plug)
{
    struct card *c = plug->private_data;
    c->origin = clock_frame(c);
    c->running = 1;
    tick_every(c, (int64_t)plug->period_size * NANO / RATE + 1);
    note_onset(c);
    return 0;
}

static int on_stop(snd_pcm_ioplug_t *plug)
{
    ((struct card *)plug->private_data)->running = 0;
    return 0;
}

static snd_pcm_sframes_t on_pointer(snd_pcm_ioplug_t *plug)
{
    const struct card *c = plug->private_data;
    return c->running && available(c) >= (int64_t)plug->buffer_size ? -EPIPE : position(c);
}

static snd_pcm_sframes_t on_transfer(snd_pcm_ioplug_t *plug, const snd_pcm_channel_area_t *area,
                                     snd_pcm_uframes_t offset, snd_pcm_uframes_t frames)
{
    struct card *c = plug->private_data;
    int16_t *samples = (int16_t *)area->addr + offset;
    if (plays(c)) {
        for (int64_t i = 0; i < (int64_t)frames; i++) {
            if (abs(samples[i]) < LOUD)
                continue;
            if (c->moved + i - c->last_loud >= SILENCE)
                c->onset = c->moved + i;
            c->last_loud = c->moved + i;
        }
        note_onset(c);
    } else {
        memset(samples, 0, frames * sizeof *samples);
        if (pread(c->heard, samples, frames * sizeof *samples, (c->origin + c->moved) * sizeof *samples) < 0)
            return -errno;
    }
    c->moved += frames;
    return frames;
}

static int on_poll(snd_pcm_ioplug_t *plug, struct pollfd *fds, unsigned count, unsigned short *events)
{
    const struct card *c = plug->private_data;
    uint64_t ticks;
    if (available(c) >= (int64_t)plug->period_size) {
        *events = plays(c) ? POLLOUT : POLLIN; /* the tick stays unread for as long as that holds */
        return 0;
    }
    *events = 0;
    return read(plug->poll_fd, &ticks, sizeof ticks) < 0 && errno != EAGAIN ? -errno : 0;
}

static int on_close(snd_pcm_ioplug_t *plug)
{
    struct card *c = plug->private_data;
    close(c->heard);
    close(c->onsets);
    close(plug->poll_fd);
    free(c);
    return 0;
}

static const snd_pcm_ioplug_callback_t callbacks = {
    .prepare = on_prepare, .start = on_start, .stop = on_stop, .pointer = on_pointer,
    .transfer = on_transfer, .poll_revents = on_poll, .close = on_close,
};

SND_PCM_PLUGIN_DEFINE_FUNC(card)
{
    struct card *c = calloc(1, sizeof *c);
    if (!c)
        return -ENOMEM;
    c->epoch = atoll(getenv("CARD_EPOCH"));
    c->heard = open(getenv("CARD_HEARD"), O_RDONLY);
    c->onsets = open(getenv("CARD_ONSETS"), O_WRONLY | O_CREAT | O_APPEND, 0600);
    c->plug = (snd_pcm_ioplug_t){
        .version = SND_PCM_IOPLUG_VERSION, .name = "benchmark card", .flags = SND_PCM_IOPLUG_FLAG_BOUNDARY_WA,
        .callback = &callbacks, .private_data = c,
        .poll_fd = timerfd_create(CLOCK_REALTIME, TFD_NONBLOCK), .poll_events = POLLIN,
    };
    int err = snd_pcm_ioplug_create(&c->plug, name, stream, mode);
    if (err < 0) {
        on_close(&c->plug);
        return err;
    }
    static const struct { int kind; unsigned least, most; } ranges[] = {
        {SND_PCM_IOPLUG_HW_CHANNELS, 1, 1},
        {SND_PCM_IOPLUG_HW_RATE, RATE, RATE},
        {SND_PCM_IOPLUG_HW_PERIOD_BYTES, 96, 1 << 17},
        {SND_PCM_IOPLUG_HW_PERIODS, 2, 256},
    };
    for (size_t i = 0; i < sizeof ranges / sizeof *ranges; i++)
        snd_pcm_ioplug_set_param_minmax(&c->plug, ranges[i].kind, ranges[i].least, ranges[i].most);
    snd_pcm_ioplug_set_param_list(&c->plug, SND_PCM_IOPLUG_HW_ACCESS, 1, &(unsigned){SND_PCM_ACCESS_RW_INTERLEAVED});
    snd_pcm_ioplug_set_param_list(&c->plug, SND_PCM_IOPLUG_HW_FORMAT, 1, &(unsigned){SND_PCM_FORMAT_S16_LE});
    *pcmp = c->plug.pcm;
    return 0;
}

SND_PCM_PLUGIN_SYMBOL(card);
