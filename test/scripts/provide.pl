# Whether set-up installs or unpacks. The real apt decides, over a made-up system and archive; sudo
# is a stand-in that only notes what it is asked.
use strict;
use warnings;

use File::Path 'make_path';
use File::Temp 'tempdir';
use IPC::Run;
use PostgreSQL::Test::Utils qw(append_to_file slurp_file);
use Test::More;

plan skip_all => 'this system has no apt' if !-x '/usr/bin/apt-get';
plan skip_all => 'root would install for real' if $> == 0;

my $top = tempdir(CLEANUP => 1);
make_path(map { "$top/$_" } qw(archive bin etc/apt.conf.d etc/preferences.d));

sub control {
    my ($name, $version, $depends) = @_;
    return "Package: $name\nVersion: $version\nArchitecture: all\nMaintainer: none\nDescription: none\n"
      . ($depends ? "Depends: $depends\n" : '');
}

# Each package holds a program of its name, which prints its version.
for (
    [ 'tool', 1, 'helper' ], [ 'helper', 1 ], [ 'postgresql-99', 2 ], [ 'compiler', 1 ],
    [ 'peer', 1, 'helper, postgresql-99 (>= 2)' ],
    [ 'postgresql-server-dev-99', 1, 'compiler' ],
    [ 'postgresql-server-dev-99', 2, 'compiler, postgresql-99 (= 2)' ])
{
    my ($name, $version) = @$_;
    my ($tree, $file) = ("$top/$name-$version", "${name}_${version}_all.deb");

    make_path("$tree/DEBIAN", "$tree/usr/bin", { chmod => 0755 });
    append_to_file("$tree/DEBIAN/control", control(@$_));
    append_to_file("$tree/usr/bin/$name", "#!/bin/sh\necho $name $version\n");
    chmod 0755, "$tree/usr/bin/$name";
    symlink "/usr/bin/$name", "$tree/usr/bin/$name-link";
    IPC::Run::run([ 'dpkg-deb', '-Znone', '--build', $tree, "$top/archive/$file" ], '>', \my $out) or die;
    append_to_file("$top/archive/Packages",
        control(@$_) . "Filename: ./$file\nSize: " . (-s "$top/archive/$file") . "\n"
          . 'SHA256: ' . substr(`sha256sum $top/archive/$file`, 0, 64) . "\n\n");
}
append_to_file("$top/etc/sources.list", "deb [trusted=yes] copy:$top/archive ./\n");
append_to_file("$top/bin/sudo", <<'END');
#!/bin/sh
[ -n "$HAS_ROOT" ] || exit 1
shift
case "$*" in
*" update") exec "$@" ;;
*" install "*) echo "$*" >>asked ;;
tee*) cat >/dev/null ;;
esac
END
chmod 0755, "$top/bin/sudo";

# Runs scripts/provide in a new checkout, on a system with version 1 of the server in that state.
# Returns what it said, what it asked to install, and what the scripts can then run.
sub provide {
    my ($has_root, $state, @arguments) = @_;
    my $dir = tempdir(DIR => $top);

    make_path("$dir/lists/partial", "$dir/dpkg");
    system('cp', '-R', "$ENV{PDS_ROOT}/scripts", $dir) == 0 or die;
    append_to_file("$dir/dpkg/status", control('postgresql-99', 1) . "Status: $state\n\n");
    append_to_file("$dir/apt.conf", qq{Dir::Etc "$top/etc"; Dir::State "$dir"; Dir::Cache "$dir";
        Dir::State::status "$dir/dpkg/status"; Dir::Log "$dir";});
    append_to_file("$dir/asked", '');
    local @ENV{qw(PATH APT_CONFIG DPKG_ADMINDIR HAS_ROOT)} =
      ("$top/bin:$ENV{PATH}", "$dir/apt.conf", "$dir/dpkg", $has_root || '');

    IPC::Run::run([ "$dir/scripts/provide", @arguments ], '>&', \my $said);
    IPC::Run::run([ 'bash', '-c', 'source "$0"; shopt -s nullglob
            for link in build/root/usr/bin/*-link; do "${link##*/}"; done', "$dir/scripts/lib.sh" ],
        '>&', \my $usable);
    return [ $said =~ s/ \(log: build\/setup.log\)\n\z//r,
        slurp_file("$dir/asked") =~ s/.* --no-upgrade |\n//gr, join ', ', split /\n/, $usable ];
}

my $installed = 'install ok installed';
my $upgrade = 'in build/root, because installing would change postgresql-99';

is_deeply(provide(1, $installed, 'tool'), [ 'Installing tool', 'tool', '' ],
    'what changes nothing else is installed');
is_deeply(provide(0, $installed, 'tool'),
    [ 'Unpacking tool in build/root, because installing needs root', '', 'helper 1, tool 1' ],
    'without root it is unpacked, with its dependencies');
is_deeply(provide(1, $installed, 'peer'), [ "Unpacking peer $upgrade", '', 'helper 1, peer 1' ],
    'what would upgrade the server is unpacked');
is_deeply(provide(1, $installed, 'postgresql-server-dev-99'),
    [ "Unpacking postgresql-server-dev-99 $upgrade", '', 'postgresql-server-dev-99 1' ],
    "the headers come alone, in the installed server's version");
is_deeply(provide(1, 'install ok half-configured', 'tool'), [ "Unpacking tool $upgrade", '', 'helper 1, tool 1' ],
    'a half-configured server is not configured on the way');
is_deeply(provide(1, 'hold ok installed', 'peer'),
    [ 'Unpacking peer in build/root, because apt cannot install that here', '', 'helper 1, peer 1' ],
    'a held server is no obstacle');

my ($said, @done) = @{ provide(1, $installed, '--install-only', 'peer') };
like($said, qr/would change postgresql-99.*sudo apt-get install peer$/s, 'what must be installed is left to the user');
is_deeply(\@done, [ '', '' ], 'and nothing is done');
like(provide(0, $installed, 'absent')->[0], qr/could not download absent.*Unable to locate package absent/s,
    "a failure shows apt's reason");

done_testing();
