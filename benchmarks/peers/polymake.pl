# Reduced integral HOMOLOGY or COHOMOLOGY (the argument) by polymake.
# Input: the number of facets, then one facet a line.
# Output: the seconds, then "rank,divisor,multiplicity,..." for each dimension.
use application "topaz";
use Time::HiRes;

$| = 1;
my $property = $ARGV[0];
my $count = <STDIN>;
my @facets = map { [ map { 0 + $_ } split " ", scalar <STDIN> ] } 1 .. $count;
new SimplicialComplex(FACETS => [ [0, 1], [1, 2], [0, 2] ])->give($property);    # loads the rules
my $complex = new SimplicialComplex(FACETS => \@facets);
print "ready\n";
<STDIN>;

my $began = Time::HiRes::time();
my $homology = $complex->give($property);
my $seconds = Time::HiRes::time() - $began;
print join(" ", $seconds, map { join ",", $_->betti_number, map { @$_ } @{ $_->torsion } } @$homology), "\n";
<STDIN>;
