using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// A <see cref="ChebyshevSeries"/> in the kernel's precision, cut into bands. Each band sums only the terms that matter
/// in it, and most bands are far from a beam.
/// </summary>
internal sealed class SeriesTable<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MostTerms = ChebyshevSeries.Degree + 1;

    private readonly AlignedBuffer<T> coefficients;
    private readonly AlignedBuffer<T> polynomials = new(MostTerms);
    private readonly (Codelet? Sum, int First)[] bands;
    private readonly (double Start, double Length) interval;
    private readonly int vectorsPerBand;

    /// <summary>Lays out a series whose lists hold <paramref name="bandCount"/> bands of whole vectors.</summary>
    public SeriesTable(ChebyshevSeries series, Lanes lanes, int bandCount)
    {
        Length = series.Coefficients[0].Length;
        var perBand = Length / bandCount;
        var termsOfBand = new int[bandCount];
        for (var band = 0; band < bandCount; band++)
        {
            bool Matters(double[] term) =>
                ChebyshevSeries.GreatestSize(term.AsSpan(band * perBand, perBand)) > series.Allowed / MostTerms;
            termsOfBand[band] = Array.FindLastIndex(series.Coefficients, Matters) + 1;
        }

        interval = (series.Start, series.Length);
        vectorsPerBand = perBand / lanes.Count;
        coefficients = new(termsOfBand.Sum() * perBand);
        bands = new (Codelet?, int)[bandCount];
        var target = coefficients.Span;
        var next = 0;
        foreach (var (band, terms) in termsOfBand.Index())
        {
            bands[band] = (terms == 0 ? null : new AddSeries(lanes, terms).Compile(), next);
            for (var first = band * perBand; first < (band + 1) * perBand; first += lanes.Count)
            {
                for (var term = 0; term < terms; term++)
                {
                    foreach (var value in series.Coefficients[term].AsSpan(first, lanes.Count))
                    {
                        target[next++] = T.CreateTruncating(value);
                    }
                }
            }
        }
    }

    /// <summary>The numbers in all bands together.</summary>
    public int Length { get; }

    public void SetTime(double time)
    {
        Span<double> values = stackalloc double[MostTerms];
        ChebyshevSeries.Polynomials(interval.Start, interval.Length, time, values);
        for (var j = 0; j < MostTerms; j++)
        {
            polynomials.Span[j] = T.CreateTruncating(values[j]);
        }
    }

    /// <summary>Adds a band to the numbers at <paramref name="start"/>, and says where the sum is.</summary>
    /// <param name="band">The band.</param>
    /// <param name="start">The numbers to add to.</param>
    /// <param name="room">Room for the sum, which may be the same place.</param>
    public nint AddTo(int band, nint start, nint room)
    {
        var (sum, first) = bands[band];
        sum?.Invoke(vectorsPerBand, room, start, coefficients.At(first), polynomials.Address);
        return sum is null ? start : room;
    }
}

/// <summary>A = B + Σ C_j·D_j, where the C_j are neighbouring vectors and the D_j are numbers.</summary>
internal sealed record AddSeries(Lanes Lanes, int Terms) : CodeletSource(Lanes)
{
    protected override void Write(CodeletBuilder code)
    {
        var sum = code.LoadVector(Address.B, 0);
        for (var term = 0; term < Terms; term++)
        {
            sum = Term.MultiplyAdd(code.LoadVector(Address.C, term), code.LoadNumber(Address.D, term), sum);
        }

        code.StoreVector(Address.A, 0, sum);
        code.Advance(Address.A, Lanes.VectorBytes);
        code.Advance(Address.B, Lanes.VectorBytes);
        code.Advance(Address.C, Terms * Lanes.VectorBytes);
    }
}

/// <summary>A = B + C·D, where the number at C changes along the band and the vector at D does not.</summary>
internal sealed record AddProduct(Lanes Lanes) : CodeletSource(Lanes)
{
    protected override void Write(CodeletBuilder code)
    {
        var alongX = code.LoadNumber(Address.C, 0);
        var alongY = code.LoadVector(Address.D, 0);
        code.StoreVector(Address.A, 0, Term.MultiplyAdd(alongX, alongY, code.LoadVector(Address.B, 0)));
        code.Advance(Address.A, Lanes.VectorBytes);
        code.Advance(Address.B, Lanes.VectorBytes);
        code.Advance(Address.C, Lanes.ElementBytes);
    }
}
