// `getent hosts|passwd|group KEY`, with the output and exit codes of Alpine's. Built with musl, it finds names as that does.
#include <arpa/inet.h>
#include <ctype.h>
#include <grp.h>
#include <netdb.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FOUND, BAD_USAGE, NOT_FOUND };

static int print_host(const char *name) {
  struct hostent *host = gethostbyname2(name, AF_INET6);
  if (!host) host = gethostbyname2(name, AF_INET);
  if (!host) return NOT_FOUND;
  char address[INET6_ADDRSTRLEN];
  printf("%-16s  %s", inet_ntop(host->h_addrtype, host->h_addr_list[0], address, sizeof address), host->h_name);
  for (int i = 0; host->h_aliases[i]; i++) printf(i ? " %s" : "  %s", host->h_aliases[i]);
  putchar('\n');
  return FOUND;
}

static int print_user(const char *key) {
  struct passwd *user = isdigit(*key) ? getpwuid(atol(key)) : getpwnam(key);
  if (!user) return NOT_FOUND;
  putpwent(user, stdout);
  return FOUND;
}

static int print_group(const char *key) {
  struct group *group = isdigit(*key) ? getgrgid(atol(key)) : getgrnam(key);
  if (!group) return NOT_FOUND;
  printf("%s:x:%u\n", group->gr_name, group->gr_gid);
  return FOUND;
}

int main(int count, char **words) {
  if (count == 3 && !strcmp(words[1], "hosts")) return print_host(words[2]);
  if (count == 3 && !strcmp(words[1], "passwd")) return print_user(words[2]);
  if (count == 3 && !strcmp(words[1], "group")) return print_group(words[2]);
  fputs("This stand-in takes: getent hosts|passwd|group KEY\n", stderr);
  return BAD_USAGE;
}
