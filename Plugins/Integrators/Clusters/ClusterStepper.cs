using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CField.Integrators;

/// <summary>
/// The sweeps of 'cluster'. With p = ψ's part along a random direction, two sites that share the energy −w·p·p′ are
/// bound with the chance 1 − exp(−2w·p·p′). Each cluster of bound sites is then mirrored, p → −p, with the chance ½.
/// That keeps every |ψ|, so potentials and contact forces do not notice it.
/// </summary>
internal sealed class ClusterStepper : IStepper
{
    private const int OverRelaxations = 3;

    private readonly Dynamics dynamics;
    private readonly int sweeps;
    private readonly ITaskContext context;
    private readonly SiteField[] fields;
    private readonly Link[] tunnels;
    private readonly float[] uniform;
    private readonly float[] exponential;
    private readonly float[] along;
    private readonly int[] roots;
    private readonly byte[] coins;

    public ClusterStepper(Dynamics dynamics, int sweeps, ITaskContext context)
    {
        (this.dynamics, this.sweeps, this.context) = (dynamics, sweeps, context);
        fields = [.. dynamics.Parts().Select(part => new SiteField(part))];
        var links = dynamics.Links();
        tunnels = Array.FindAll(links, link => link.Tunnelling != 0);
        foreach (var (a, field) in fields.Index())
        {
            field.Partners =
            [
                .. links
                    .Of(a)
                    .Select(link =>
                        (fields[link.B], link.Coupling / dynamics.Pace(a), 2 * link.Tunnelling / dynamics.Pace(a))
                    ),
            ];
        }

        var (sites, all) = (fields[0].Count, fields.Length * fields[0].Count);
        (uniform, exponential) = (new float[2 * sites], new float[2 * sites]);
        (along, roots, coins) = (new float[all], new int[all], new byte[all / 8]);
    }

    public void Advance(ChainState state, double duration, Random random)
    {
        foreach (var (a, part) in dynamics.Parts().Index())
        {
            fields[a].Load(state.Field!.Component(a), part.Reservoir!(state.Time));
        }

        var updates = (long)Math.Round(duration);
        for (long sweep = 0; sweep < updates * sweeps; sweep++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            foreach (var field in fields)
            {
                random.FillEvenly(uniform, isExponential: false);
                random.FillEvenly(exponential.AsSpan(0, field.Count), isExponential: true);
                field.Metropolis(uniform, exponential);
                for (var i = 0; i < OverRelaxations; i++)
                {
                    field.OverRelax();
                }
            }

            MirrorClusters(random);
        }

        foreach (var (a, field) in fields.Index())
        {
            field.Amplitudes().CopyTo(state.Field!.Amplitudes, a * field.Count);
        }

        state.Time += updates;
        if (!double.IsFinite(state.Field!.Norm()))
        {
            throw new StepFailedException("the field is no longer finite, so this gas has no equilibrium");
        }
    }

    public void Dispose() { }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MirrorClusters(Random random)
    {
        var (sin, cos) = float.SinCosPi(random.NextSingle());
        var (columns, rows, sites) = (fields[0].Columns, fields[0].Rows, fields[0].Count);
        foreach (var (a, field) in fields.Index())
        {
            var (real, imaginary) = (field.Real, field.Imaginary);
            for (int row = 0, site = a * sites; row < rows; row++)
            {
                for (var place = row * field.Stride + 1; place <= row * field.Stride + columns; place++)
                {
                    along[site++] = cos * real[place] + sin * imaginary[place];
                }
            }

            random.FillEvenly(exponential, isExponential: true);
            BindNeighbours(field, a * sites);
        }

        foreach (var (a, b, _, rate) in tunnels)
        {
            var weight = (float)(4 * rate / dynamics.Pace(a) * fields[a].Beta);
            random.FillEvenly(exponential.AsSpan(0, sites), isExponential: true);
            for (var site = 0; site < sites; site++)
            {
                BindIf(
                    weight * along[a * sites + site] * along[b * sites + site] > exponential[site],
                    a * sites + site,
                    b * sites + site
                );
            }
        }

        // A site points to an earlier one, so one pass in order finds every root.
        random.NextBytes(coins);
        foreach (var (a, field) in fields.Index())
        {
            var (real, imaginary) = (field.Real, field.Imaginary);
            for (int row = 0, site = a * sites; row < rows; row++)
            {
                for (var place = row * field.Stride + 1; place <= row * field.Stride + columns; place++, site++)
                {
                    var root = roots[site] = roots[roots[site]];
                    var change = 2 * ((coins[root >> 3] >> (root & 7)) & 1) * along[site];
                    (real[place], imaginary[place]) = (real[place] - change * cos, imaginary[place] - change * sin);
                }

                field.Wrap(row);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BindNeighbours(SiteField field, int first)
    {
        var (columns, sites, x, y) = (field.Columns, field.Count, 2 * field.Hop.X, 2 * field.Hop.Y);
        for (var start = 0; start < sites; start += columns)
        {
            // Along a row, bound sites share the first of their run.
            var run = roots[first + start] = first + start;
            for (var site = first + start + 1; site < first + start + columns; site++)
            {
                var isBound = x * along[site - 1] * along[site] > exponential[site - first] ? -1 : 0;
                roots[site] = run = (run & isBound) | (site & ~isBound);
            }
        }

        for (var start = 0; start < sites; start += columns)
        {
            var (here, above) = (first + start, first + (start + columns) % sites);
            BindIf(x * along[here] * along[here + columns - 1] > exponential[start], here, here + columns - 1);
            for (var column = 0; column < columns; column += SiteField.Width)
            {
                var strength = y * Vector256.Create(along, here + column) * Vector256.Create(along, above + column);
                var bound = Vector256
                    .GreaterThan(strength, Vector256.Create(exponential, sites + start + column))
                    .ExtractMostSignificantBits();

                // A bond between the same two runs as the last adds nothing.
                var (lower, upper) = (Vector256.Create(roots, here + column), Vector256.Create(roots, above + column));
                var before = Vector256.Create(0, 0, 1, 2, 3, 4, 5, 6);
                var same =
                    Vector256.Equals(lower, Vector256.Shuffle(lower, before))
                    & Vector256.Equals(upper, Vector256.Shuffle(upper, before));
                for (bound &= ~((bound << 1) & same.ExtractMostSignificantBits()); bound != 0; bound &= bound - 1)
                {
                    var lane = column + (int)uint.TrailingZeroCount(bound);
                    BindIf(true, here + lane, above + lane);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void BindIf(bool isBound, int one, int other)
    {
        if (isBound)
        {
            var (a, b) = (RootOf(one), RootOf(other));
            roots[Math.Max(a, b)] = Math.Min(a, b);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int RootOf(int site)
    {
        while (roots[site] != site)
        {
            site = roots[site] = roots[roots[site]];
        }

        return site;
    }
}
