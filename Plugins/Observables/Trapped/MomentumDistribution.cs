namespace CField.Observables;

/// <summary>
/// n(k) = ⟨|∫ ψ·e^{−ik·x} d²x|²⟩/(2π)², so that ∫ n(k) d²k is the number of atoms. It does not depend on the box.
/// The atoms outside the c-field are added by <see cref="WholeGas"/>.
/// </summary>
[Plugin(
    "momentum-distribution",
    "Measures the density of atoms in momentum space, as a long flight without interactions shows it.",
    ResultsVersion = 3,
    Method = "The momentum distribution is the mean power spectrum of the field, averaged over directions, with "
        + "the Bose occupations of the atoms that the field lacks.",
    Gives = "k n_of_k n_C_of_k"
)]
internal sealed class MomentumDistribution : IObservable
{
    // The picture shows this many modes on each side of k = 0.
    private const int PictureReach = 32;

    private static readonly Label Distribution = new("n_of_k", "um^2", "n(k)");

    private RingLayout? known;

    public double RelativeCost => 3;

    public void Measure(Sample sample, Measurements into)
    {
        var field = Modes(sample);
        known = known?.Basis == field.Basis ? known : RingsOf(field.Basis);
        var (basis, rings, whole) = known;

        var perMode = AreaPerMode(basis.Box);
        var vacuum = sample.Gas.VacuumOccupation;
        var distribution = rings.Mean(mode => (field.Amplitudes[mode].Squared() - vacuum) / perMode);
        into.Add("k [/um]", rings.WaveNumbers.AsSpan(0, whole), Distribution, distribution.AsSpan(0, whole));
        MeanPicture.Add(Middle(field, vacuum), sample, into);
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        var waveNumbers = averages.Axis(Distribution.Name);
        var cField = averages.Curve(Distribution.Name);
        var result = new StepResult();
        var whole = WholeGas.Of(source);
        var extra = Array.ConvertAll(waveNumbers.Values(), k => whole.MomentumDensity(k, inCField: true));
        var total = cField with { Cells = [.. cField.Cells.Select((n, i) => n + extra[i])] };
        var alone = cField with { Label = new("n_C_of_k", "um^2", "n_{C}(k)") };
        result.Tables.Add(new("momentum", [waveNumbers, total, alone]));
        MeanPicture.Show(averages, result);
        if (whole.HasIRegion && result.Pictures is [var picture])
        {
            result.Pictures[0] = WithThermalAtoms(picture, whole, source.Gas!.Cutoff);
        }

        result.Notes.Add(
            whole.HasIRegion
                ? "n(k) is the whole gas's, up to the edge of the c-field's modes. n_C(k) is the c-field's."
                : "n(k) is that of the field alone."
        );
        return result;
    }

    private static Picture WithThermalAtoms(Picture picture, WholeGas whole, double? cutoff)
    {
        var data = picture.Data;
        double Total(double n, int i)
        {
            var (row, column) = Math.DivRem(i, data.Columns);
            var k = double.Hypot(picture.Left + column * data.Dx, picture.Bottom + row * data.Dy);
            return n + whole.MomentumDensity(k, inCField: !(k > cutoff));
        }

        return picture with
        {
            Data = data with { Values = [.. data.Values.Select(Total)] },
        };
    }

    private static double AreaPerMode(Box box) => 4 * Math.PI * Math.PI / box.Area;

    private static RingLayout RingsOf(ModeBasis basis)
    {
        var rings = Shells.Rings(basis, basis.Box.LowestWaveNumber());
        var highest = basis.HighestWaveNumber();
        return new(basis, rings, rings.WaveNumbers.Count(k => k <= highest));
    }

    private static Picture Middle(ModeField field, double vacuum)
    {
        var basis = field.Basis;
        var (reachX, reachY) = (Math.Min(PictureReach, basis.MaxX), Math.Min(PictureReach, basis.MaxY));
        var (columns, rows) = (2 * reachX + 1, 2 * reachY + 1);
        var (dkx, dky) = (2 * Math.PI / basis.Box.Width, 2 * Math.PI / basis.Box.Height);
        var grid = new Grid<double>(new(columns * dkx, rows * dky), columns, rows, new double[columns * rows]);
        for (var row = 0; row < rows; row++)
        {
            for (var column = 0; column < columns; column++)
            {
                var mode = basis.IndexOf(column - reachX, row - reachY);
                grid[row, column] = mode < 0 ? 0 : (field.Amplitudes[mode].Squared() - vacuum) / (dkx * dky);
            }
        }

        return new(Distribution, grid)
        {
            X = "k_x [/um]",
            Y = "k_y [/um]",
            Left = -reachX * dkx,
            Bottom = -reachY * dky,
        };
    }

    // A cloud that ends inside its frame has the same transform whether the frame wraps or not.
    private ModeField Modes(Sample sample)
    {
        if (sample.Gas.Periodic)
        {
            return sample.Spectrum();
        }

        var grid = sample.Field();
        var isKnown = known?.Basis is { } last && last.Box == grid.Box && last.Count == grid.Values.Length;
        return grid.ToModes(isKnown ? known!.Basis : ModeBasis.OfGrid(grid.Box, grid.Columns, grid.Rows));
    }

    /// <summary>Rings one mode spacing wide, and how many of them lie wholly inside the basis.</summary>
    private sealed record RingLayout(ModeBasis Basis, Shells Rings, int Whole);
}
