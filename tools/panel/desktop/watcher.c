#include "tools/panel/desktop/watcher.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <stdalign.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <sys/inotify.h>
#include <unistd.h>

enum { WATCHED_MAX = 2048, QUIET_MILLISECONDS = 40 };

/* It is the folder that is watched, since many editors save by putting a new file in its place.
 * A folder too may be removed and made again. So while a file is missing, each folder above it is
 * watched for the name that leads there; at other times those are too busy to listen to. */
typedef struct {
    int folder;
    char name[NAME_MAX + 1];
    bool is_file;
} Watched;

typedef struct Watcher {
    int changes;
    int stop;
    SDL_Thread *thread;
    Buffer paths; /* absolute; each ends with a NUL */
    Watched names[WATCHED_MAX];
    size_t count;
} Watcher;

static const char *starting_folder(void) {
    static char folder[PATH_MAX];
    if (folder[0] == '\0' && !getcwd(folder, sizeof folder)) {
        snprintf(folder, sizeof folder, ".");
    }
    return folder;
}

void watcher_renew_folder(void) {
    if (chdir(starting_folder()) != 0) {
        errno = 0; /* it is still gone, which loading the file will say */
    }
}

static void watch_folders(Watcher *watcher, const char *path, bool missing) {
    for (const char *slash = strchr(path, '/'); slash && watcher->count < WATCHED_MAX;
         slash = strchr(slash + 1, '/')) {
        char folder[PATH_MAX];
        size_t length = strcspn(slash + 1, "/");
        Watched *name = &watcher->names[watcher->count++];
        name->is_file = slash[length + 1] == '\0';
        uint32_t events = IN_MASK_ADD | IN_MOVE_SELF;
        if (name->is_file) {
            events |= IN_CLOSE_WRITE | IN_MOVED_TO | IN_MOVED_FROM | IN_DELETE | IN_DELETE_SELF;
        } else if (missing) {
            events |= IN_CREATE | IN_MOVED_TO;
        }
        snprintf(name->name, sizeof name->name, "%.*s", (int)length, slash + 1);
        snprintf(folder, sizeof folder, "%.*s/", (int)(slash - path), path);
        name->folder = inotify_add_watch(watcher->changes, folder, events);
    }
}

static void watch_path(Watcher *watcher, const char *path) {
    char target[PATH_MAX];
    watch_folders(watcher, path, false);
    if (!realpath(path, target)) {
        watch_folders(watcher, path, true);
    } else if (strcmp(path, target) != 0) {
        watch_folders(watcher, target, false);
    }
}

/* Starts afresh, and returns whether the first file is there. */
static bool watch_paths(Watcher *watcher) {
    const Buffer *paths = &watcher->paths;
    while (watcher->count > 0) {
        inotify_rm_watch(watcher->changes, watcher->names[--watcher->count].folder);
    }
    for (size_t at = 0; at < paths->length; at += strlen(paths->bytes + at) + 1) {
        watch_path(watcher, paths->bytes + at);
    }
    return access(paths->bytes, F_OK) == 0;
}

/* A file in a new folder may have been written before that folder was watched, so it counts as
 * saved as soon as it is found there. */
static bool read_changes(Watcher *watcher) {
    alignas(struct inotify_event) char bytes[4096];
    ssize_t size = read(watcher->changes, bytes, sizeof bytes);
    bool saved = false;
    bool rearranged = false;
    for (ssize_t at = 0; at < size;) {
        const struct inotify_event *event = (const struct inotify_event *)(bytes + at);
        rearranged = rearranged || (event->mask & (IN_MOVE_SELF | IN_DELETE_SELF));
        for (size_t i = 0; event->len > 0 && i < watcher->count; i++) {
            const Watched *name = &watcher->names[i];
            if (name->folder == event->wd && strcmp(name->name, event->name) == 0) {
                bool written = name->is_file && (event->mask & (IN_CLOSE_WRITE | IN_MOVED_TO));
                saved = saved || written;
                rearranged = rearranged || !written;
            }
        }
        at += (ssize_t)(sizeof *event + event->len);
    }
    return (rearranged && watch_paths(watcher)) || saved;
}

/* One save may be several changes: the pause lets them finish. */
static int wait_for_changes(void *context) {
    Watcher *watcher = context;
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
        buffer_free(&watcher->paths);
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
        const char *path = paths->bytes + at;
        if (*path != '/') {
            buffer_format(&watcher->paths, "%s/", starting_folder());
        }
        buffer_add(&watcher->paths, path, strlen(path) + 1);
    }
    if (watcher->changes >= 0 && watcher->stop >= 0 && !watcher->paths.failed) {
        watch_paths(watcher);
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
