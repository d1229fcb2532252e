using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// The kinetic part of a split step in a frame that turns. −∇²/2 − Ω·L_z is the sum of two parts that are each a plain
/// factor after a transform along one side (W. Bao and H. Wang, J. Comput. Phys. 217, 612 (2006)):
/// <code>
///   A = k_x²/2 + Ω·y·k_x,    B = k_y²/2 − Ω·x·k_y.
/// </code>
/// A step is B/2, A/2, the local part, A/2, B/2. Between steps the field is held at the sites. Noise is white in
/// every basis, so it enters half way through B.
/// </summary>
internal sealed class TurningFrame<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly KernelLattice<T> lattice;
    private readonly double gamma;
    private readonly GaussianNoise<T>? noise;
    private readonly Codelet quietPass;
    private readonly Codelet? noisyPass;
    private readonly WorkerTeam.Job strips;
    private readonly Factors alongX;
    private readonly Factors halfAlongY;
    private readonly Factors wholeAlongY;
    private (Factors Factors, bool Noisy) current;

    public TurningFrame(KernelLattice<T> lattice, double gamma, GaussianNoise<T>? noise)
    {
        (this.lattice, this.gamma, this.noise) = (lattice, gamma, noise);
        var length = lattice.Strips * lattice.StripLength;
        alongX = new(length, noisy: false);
        (halfAlongY, wholeAlongY) = (new(length, noise is not null), new(length, noise is not null));
        current = (halfAlongY, false);
        quietPass = new TurnedEntries(lattice.Kernel.Lanes, Noise: null).Compile();
        noisyPass = noise is null
            ? null
            : new TurnedEntries(lattice.Kernel.Lanes, (lattice.Columns, noise.PartLength)).Compile();
        strips = new(lattice.Strips, TurnStrip);
    }

    /// <summary>Prepares A for half of a step.</summary>
    public void SetRows(double step, double frequency)
    {
        if (!alongX.Changes(step / 2, frequency, shift: 0))
        {
            return;
        }

        // Each half stands beside one of two pairs of transforms along x, and takes its gain out.
        var y = lattice.Sites.Y;
        for (var column = 0; column < lattice.Columns; column++)
        {
            var k = lattice.Basis.Kx[column];
            var factor = Evolution(k * k / 2 + frequency * y[0] * k, step / 2) / lattice.Columns;
            var toNextRow = Evolution(frequency * (y[1] - y[0]) * k, step / 2);
            for (var row = 0; row < lattice.Rows; row++, factor *= toNextRow)
            {
                Put(alongX, lattice.InBands(column, row), factor);
            }
        }
    }

    /// <summary>Takes a band at the sites through A for half of a step.</summary>
    public void TurnRows(int band, int worker)
    {
        var own = lattice.OwnBand(band);
        lattice.Sheets.RowsOut(own);
        quietPass(lattice.Columns, own, 0, alongX.Values.At(2 * band * lattice.BandLength));
        lattice.Sheets.RowsIn(own);
    }

    /// <summary>Takes the field at the sites through B + shift, for a step or half of one.</summary>
    public void TurnColumns(double span, bool isHalf, double frequency, double shift, bool noisy)
    {
        current = (isHalf ? halfAlongY : wholeAlongY, noisy);
        if (current.Factors.Changes(span, frequency, shift))
        {
            SetColumns(current.Factors, span, frequency, shift);
        }

        lattice.Kernel.Run(strips);
    }

    private void SetColumns(Factors factors, double span, double frequency, double shift)
    {
        var x = lattice.Sites.X;
        for (var row = 0; row < lattice.Rows; row++)
        {
            var k = lattice.Basis.Ky[row * lattice.Columns];
            var half = Evolution(k * k / 2 - frequency * x[0] * k + shift, span / 2);
            var toNextColumn = Evolution(-frequency * (x[1] - x[0]) * k, span / 2);
            for (var column = 0; column < lattice.Columns; column++, half *= toNextColumn)
            {
                // An amplitude at one x is the sum of a whole row of modes, with all their noise.
                var index = lattice.InStrips(lattice.PlaceOfColumn(column), row);
                Put(factors, index, half * half / lattice.Rows);
                factors
                    .Noise
                    ?.Span[index] = T.CreateTruncating(Math.Sqrt(FieldEnergy.Dot(half, half) * lattice.Columns));
            }
        }
    }

    // exp(−(i + γ)·energy·span).
    private Complex Evolution(double energy, double span) => Complex.Exp(-new Complex(gamma, 1) * energy * span);

    private void Put(Factors factors, int index, Complex value)
    {
        var entry = factors.Values.Span[lattice.AsEntry(index)..];
        (entry[0], entry[lattice.Width]) = (T.CreateTruncating(value.Real), T.CreateTruncating(value.Imaginary));
    }

    private void TurnStrip(int strip, int worker)
    {
        var (factors, noisy) = current;
        var first = strip * lattice.StripLength;
        var pass = noisy ? noisyPass! : quietPass;
        var ownNoise = noise?.At(strip * lattice.Width) ?? 0;
        lattice.Sheets.ColumnsOut(lattice.Sheets.Own, strip, worker);
        pass(
            lattice.Rows,
            lattice.Line(strip, worker),
            ownNoise,
            factors.Values.At(2 * first),
            factors.Noise?.At(first) ?? 0
        );
        lattice.Sheets.ColumnsIn(lattice.Sheets.Own, strip, worker);
    }

    /// <summary>A complex factor for each site, with the size of its noise, and what they were made for.</summary>
    private sealed class Factors(int length, bool noisy)
    {
        private (double, double, double)? madeFor;

        public AlignedBuffer<T> Values { get; } = new(2 * length);

        public AlignedBuffer<T>? Noise { get; } = noisy ? new(length) : null;

        public bool Changes(double span, double frequency, double shift)
        {
            var changes = madeFor != (span, frequency, shift);
            madeFor = (span, frequency, shift);
            return changes;
        }
    }
}
