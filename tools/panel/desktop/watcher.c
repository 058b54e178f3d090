#include "tools/panel/desktop/watcher.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <poll.h>
#include <stdalign.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/inotify.h>
#include <unistd.h>

enum { WATCHED_MAX = 256, QUIET_MILLISECONDS = 40 };

/* It is the folder that is watched, since many editors save by putting a new file in its place. */
typedef struct {
    int folder;
    char name[NAME_MAX + 1];
} Watched;

typedef struct Watcher {
    int changes;
    int stop;
    SDL_Thread *thread;
    Watched files[WATCHED_MAX];
    size_t count;
} Watcher;

static void watch_path(Watcher *watcher, const char *path) {
    char copy[PATH_MAX];
    if (watcher->count < WATCHED_MAX) {
        Watched *file = &watcher->files[watcher->count++];
        snprintf(copy, sizeof copy, "%s", path);
        snprintf(file->name, sizeof file->name, "%s", basename(copy));
        file->folder =
            inotify_add_watch(watcher->changes, dirname(copy), IN_CLOSE_WRITE | IN_MOVED_TO);
    }
}

static bool read_changes(const Watcher *watcher) {
    alignas(struct inotify_event) char bytes[4096];
    ssize_t size = read(watcher->changes, bytes, sizeof bytes);
    bool changed = false;
    for (ssize_t at = 0; at < size;) {
        const struct inotify_event *event = (const struct inotify_event *)(bytes + at);
        for (size_t i = 0; event->len > 0 && i < watcher->count; i++) {
            const Watched *file = &watcher->files[i];
            changed = changed || (file->folder == event->wd && !strcmp(file->name, event->name));
        }
        at += (ssize_t)(sizeof *event + event->len);
    }
    return changed;
}

/* One save may be several changes: the pause lets them finish. */
static int wait_for_changes(void *context) {
    const Watcher *watcher = context;
    struct pollfd sources[] = {{watcher->stop, POLLIN, 0}, {watcher->changes, POLLIN, 0}};
    while ((poll(sources, 2, -1) >= 0 || errno == EINTR) && sources[0].revents == 0) {
        if (read_changes(watcher)) {
            SDL_Delay(QUIET_MILLISECONDS);
            read_changes(watcher);
            SDL_PushEvent(&(SDL_Event){.type = EVENT_FILE_SAVED});
        }
    }
    return 0;
}

static void destroy(Watcher *watcher) {
    if (watcher) {
        eventfd_write(watcher->stop, 1);
        SDL_WaitThread(watcher->thread, NULL);
        close(watcher->changes);
        close(watcher->stop);
        free(watcher);
    }
}

/* Each path ends with a NUL. Returns NULL if the system will not watch. */
static Watcher *create(const Buffer *paths) {
    Watcher *watcher = calloc(1, sizeof *watcher);
    if (!watcher) {
        return NULL;
    }
    watcher->changes = inotify_init1(IN_CLOEXEC | IN_NONBLOCK);
    watcher->stop = eventfd(0, EFD_CLOEXEC);
    for (size_t at = 0; at < paths->length; at += strlen(paths->bytes + at) + 1) {
        char target[PATH_MAX];
        watch_path(watcher, paths->bytes + at);
        if (realpath(paths->bytes + at, target)) {
            watch_path(watcher, target);
        }
    }
    if (watcher->changes >= 0 && watcher->stop >= 0) {
        watcher->thread = SDL_CreateThread(wait_for_changes, "watcher", watcher);
    }
    if (!watcher->thread) {
        destroy(watcher);
        return NULL;
    }
    return watcher;
}

void watcher_follow(Watch *watch, Panel *panel) {
    unsigned loads = panel_status(panel).loads;
    if (watch->loads == loads) {
        return;
    }
    Buffer paths = {0};
    panel_list_files(panel, &paths);
    Watcher *watcher = paths.length > 0 ? create(&paths) : NULL;
    if (paths.length > 0 && !watcher) {
        panel_notify(panel, "The system will not watch the source: press r after you change it.");
    }
    destroy(watch->watcher);
    *watch = (Watch){watcher, loads};
    buffer_free(&paths);
}

void watcher_stop(Watch *watch) {
    destroy(watch->watcher);
    *watch = (Watch){0};
}
