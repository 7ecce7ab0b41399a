#include "base/shell.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

enum { GRACE_SECONDS = 2, NOT_STARTED_STATUS = 127 };

static const int interrupts[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};

/* A group of its own lets one signal end all that the command starts. */
_Noreturn static void become(const struct shell_command *command, char **arguments, char **variables,
                             const sigset_t *mask) {
    setpgid(0, 0);
    (void)signal(SIGPIPE, SIG_DFL);
    (void)signal(SIGXFSZ, SIG_DFL);
    sigprocmask(SIG_SETMASK, mask, NULL);
    int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC);
    if (nothing >= 0 && dup2(nothing, STDIN_FILENO) >= 0 && !chdir(command->folder))
        execve("/bin/sh", arguments, variables);
    _exit(NOT_STARTED_STATUS);
}

static void end_group(pid_t id, int number, int *status) {
    kill(-id, number);
    kill(-id, SIGCONT);
    bool ended = false;
    for (double due = clock_seconds() + GRACE_SECONDS; !ended && clock_seconds() < due; sleep_seconds(0.01))
        ended = waitpid(id, status, WNOHANG) == id;
    kill(-id, SIGKILL); /* sh starts background jobs with Ctrl-C ignored */
    if (!ended)
        waitpid(id, status, 0);
}

static void wait_for(struct shell_command *command, pid_t id, const sigset_t *awaited) {
    int status = 0;
    for (int number = 0; !sigwait(awaited, &number);) {
        if (number != SIGCHLD) {
            end_group(id, command->interrupted_by = number, &status);
            break;
        }
        if (waitpid(id, &status, WNOHANG | WUNTRACED) != id)
            continue;
        if (!WIFSTOPPED(status))
            break;
        /* It wants the terminal, which it will never get. */
        int stopper = WSTOPSIG(status);
        if (stopper == SIGTTIN || stopper == SIGTTOU) {
            end_group(id, SIGTERM, &status);
            command->outcome = PROCESS_KILLED;
            command->code = stopper;
            return;
        }
    }
    command->outcome = WIFEXITED(status) ? PROCESS_EXITED : PROCESS_KILLED;
    command->code = WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status);
}

static void do_nothing(int number) {
    (void)number;
}

void shell_run(struct shell_command *command) {
    string_list arguments = {0};
    const char *const start[] = {"sh", "-c", "--", command->script, "sh"};
    for (size_t i = 0; i < COUNT(start); i++)
        PUSH(arguments, start[i]);
    EACH (argument, command->arguments)
        PUSH(arguments, *argument);
    PUSH(arguments, NULL);
    char **variables = environment_with(&command->environment);

    /* Some systems drop a blocked signal that has no handler. */
    struct sigaction before;
    sigaction(SIGCHLD, &(struct sigaction){.sa_handler = do_nothing}, &before);
    sigset_t awaited, mask;
    sigemptyset(&awaited);
    sigaddset(&awaited, SIGCHLD);
    for (size_t i = 0; i < COUNT(interrupts); i++) {
        struct sigaction current;
        if (!sigaction(interrupts[i], NULL, &current) && current.sa_handler != SIG_IGN)
            sigaddset(&awaited, interrupts[i]);
    }
    sigprocmask(SIG_BLOCK, &awaited, &mask);
    pid_t id = fork();
    if (!id)
        become(command, (char **)arguments.items, variables, &mask);
    command->outcome = PROCESS_NOT_STARTED;
    command->code = errno;
    if (id > 0) {
        setpgid(id, id);
        wait_for(command, id, &awaited);
    }
    sigprocmask(SIG_SETMASK, &mask, NULL);
    sigaction(SIGCHLD, &before, NULL);
}
