# What `make demo FILE=` reads as words, and what it refuses.
use strict;
use warnings;
use utf8;

use Encode qw(decode encode);
use File::Temp;
use IO::Compress::Bzip2 'bzip2';
use IO::Compress::Gzip 'gzip';
use IO::Compress::Zip 'zip';
use IPC::Run;
use Test::More;

# The words, joined by |, or else the complaint.
sub words {
    my $file = File::Temp->new;
    print $file $_[0];
    close $file;
    my $read = IPC::Run::run([ 'python3', "$ENV{PDS_ROOT}/scripts/demo_words.py", "$file" ],
        \undef, \my $rows, \my $errors);
    return join '|', map { (split /\t/)[1] } split /\n/, decode('UTF-8', $rows) if $read;
    return $rows eq '' ? $errors =~ s/^demo: \Q$file\E /refused: /r : 'rows before the refusal';
}

sub packed {
    my ($packer, $bytes, @options) = @_;
    $packer->(\$bytes, \my $packed, @options);
    return $packed;
}

for (
    [ 'Hindi', 'हिन्दी भाषा', 'हिन्दी|भाषा' ],
    [ 'Tamil', 'தமிழ் மொழி', 'தமிழ்|மொழி' ],
    [ 'Thai', 'น้ำ ที่นี่', 'น้ำ|ที่นี่' ],
    [ 'Arabic with vowels', 'كَتَبَ قَلَم', 'كَتَبَ|قَلَم' ],
    [ 'a Persian non-joiner', "می\x{200c}روم", "می\x{200c}روم" ],
    [ 'accents that compose', "cafe\x{301} café", 'café|café' ],
    [ 'accents that do not', "q\x{307}x", "q\x{307}x" ],
    [ 'a soft hyphen', "co\x{ad}operate", 'cooperate' ],
    [ 'colour codes', "\e[1;32mgreen\e[0m light", 'green|light' ],
    [ 'a mark after no letter', "a \x{301} b", 'a|b' ],
    [ 'a mark at the longest word', 'x' x 100 . "\x{20dd}y", 'x' x 100 . "\x{20dd}|y" ],
    [ 'a start like a bitmap', 'BMW and MZ', 'BMW|and|MZ' ],
    [ 'a stray NUL', "a log of two\0lines, torn", 'a|log|of|two|lines|torn' ])
{
    is(words(encode('UTF-8', $_->[1])), $_->[2], "words with $_->[0]");
}

my $text = "naïve café\r\nœuvre\n";
is(words(encode($_, "\x{feff}$text")), 'naïve|café|œuvre', "$_ with a mark")
  for qw(UTF-8 UTF-16LE UTF-16BE UTF-32LE UTF-32BE);
is(words(encode('cp1252', $text) . encode('UTF-8', 'été')), 'naïve|café|œuvre|été', 'Latin-1 and UTF-8 lines');

for my $encoding (qw(UTF-16LE UTF-16BE UTF-32LE UTF-32BE)) {
    my %texts = (French => $text, 'one word' => 'hi', Russian => "да и нет\n",
        Chinese => "一个人的世界，不大。\n", 'one line of Chinese' => '这是一个测试');
    like(words(encode($encoding, $texts{$_})), qr/^refused: looks like $encoding without a byte order mark/,
        "$_ in $encoding without a mark")
      for sort keys %texts;
}

srand 1;
my $noise = pack 'C*', map { rand 256 } 1 .. 5000;
for (
    [ packed(\&gzip, 'some words'), 'is compressed with gzip' ],
    [ packed(\&gzip, "stored as it is\n" x 500, Level => 0), 'is compressed with gzip' ],
    [ packed(\&bzip2, "some words\n" x 100), 'is compressed with bzip2' ],
    [ packed(\&zip, 'some words'), 'is a zip archive' ],
    [ "\xfd7zXZ\0$noise", 'is compressed with xz' ],
    [ "\x28\xb5\x2f\xfd$noise", 'is compressed with zstd' ],
    [ "\x89PNG\r\n\x1a\n\0\0\0\rIHDR", 'is an image' ],
    [ "\xff\xd8\xff\xe0$noise", 'is an image' ],
    [ "GIF89a$noise", 'is an image' ],
    [ "P5\n8 8\n255\n" . 'grey' x 16, 'is an image' ],
    [ "%PDF-1.4\n1 0 obj\n", 'is a PDF document' ],
    [ $noise, 'is binary' ],
    [ "\xff\xfe$noise", 'is binary' ],
    [ pack('N*', 1 .. 1000), 'is binary' ],
    [ encode('cp1251', "война и мир\n"), 'is neither UTF-8 nor Latin-1' ],
    [ '', 'has no words' ],
    [ "... --\n", 'has no words' ])
{
    like(words($_->[0]), qr/^refused: $_->[1]/, "a file that $_->[1]");
}

done_testing();
