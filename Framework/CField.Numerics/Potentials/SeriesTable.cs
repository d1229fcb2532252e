using System.Numerics;
using System.Runtime.CompilerServices;

namespace CField.Numerics;

/// <summary>
/// A <see cref="ChebyshevSeries"/> in the kernel's precision, cut into bands. Each vector sums only the terms that
/// matter in it, and most vectors are far from a beam.
/// </summary>
internal sealed class SeriesTable<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MostTerms = ChebyshevSeries.Degree + 1;

    // Counts of terms are rounded up to 1, 4, 7 and so on, so that neighbours tend to have the same.
    private const int TermsStride = 3;

    // Numbers this far below the allowed error are dropped, as subnormal ones slow some processors down.
    private const double Negligible = 1e-9;

    private readonly AlignedBuffer<T> coefficients;
    private readonly AlignedBuffer<T> polynomials = new(MostTerms);
    private readonly List<Run>[] runsOfBand;
    private readonly (double Start, double Length) interval;
    private readonly int bandBytes;

    /// <summary>Lays out a series whose lists hold <paramref name="bands"/> bands of whole vectors.</summary>
    public SeriesTable(ChebyshevSeries series, Lanes lanes, int bands)
    {
        Length = series.Coefficients[0].Length;
        interval = (series.Start, series.Length);
        bandBytes = Length / bands * lanes.ElementBytes;
        var terms = TermsOfVectors(series, lanes.Count);
        coefficients = new(terms.Sum() * lanes.Count);
        Copy(series, terms, lanes.Count);

        var perBand = terms.Length / bands;
        var next = coefficients.Address;
        runsOfBand = [.. Enumerable.Range(0, bands).Select(_ => new List<Run>())];
        var sums = terms
            .Distinct()
            .Where(count => count > 0)
            .ToDictionary(count => count, count => new AddSeries(lanes, count).Compile());
        for (var vector = 0; vector < terms.Length; vector++)
        {
            var (band, place) = Math.DivRem(vector, perBand);
            var runs = runsOfBand[band];
            if (terms[vector] > 0 && place > 0 && terms[vector] == terms[vector - 1])
            {
                runs[^1] = runs[^1] with { Vectors = runs[^1].Vectors + 1 };
            }
            else if (terms[vector] > 0)
            {
                runs.Add(new(sums[terms[vector]], Vectors: 1, place * lanes.VectorBytes, next));
            }

            next += terms[vector] * lanes.VectorBytes;
        }
    }

    /// <summary>The numbers in all bands together.</summary>
    public int Length { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetTime(double time)
    {
        Span<double> values = stackalloc double[MostTerms];
        ChebyshevSeries.Polynomials(interval.Start, interval.Length, time, values);
        var rounded = polynomials.Span;
        for (var j = 0; j < MostTerms; j++)
        {
            rounded[j] = T.CreateTruncating(values[j]);
        }
    }

    /// <summary>Writes the numbers at <paramref name="start"/> plus a band to <paramref name="sum"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Add(int band, nint start, nint sum)
    {
        if (start != sum)
        {
            Buffer.MemoryCopy((void*)start, (void*)sum, bandBytes, bandBytes);
        }

        foreach (var run in runsOfBand[band])
        {
            run.Add(run.Vectors, sum + run.Offset, run.Coefficients, polynomials.Address);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] TermsOfVectors(ChebyshevSeries series, int width)
    {
        var terms = new int[series.Coefficients[0].Length / width];
        var small = series.Allowed / MostTerms;
        for (var term = 0; term < series.Coefficients.Length; term++)
        {
            var roundedUp = (term + TermsStride - 1) / TermsStride * TermsStride + 1;
            for (var vector = 0; vector < terms.Length; vector++)
            {
                var matters =
                    ChebyshevSeries.GreatestSize(series.Coefficients[term].AsSpan(vector * width, width)) > small;
                terms[vector] = matters ? roundedUp : terms[vector];
            }
        }

        return terms;
    }

    // The terms of each vector lie next to one another.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Copy(ChebyshevSeries series, int[] terms, int width)
    {
        var target = coefficients.Span;
        var least = Negligible * series.Allowed;
        var next = 0;
        for (var vector = 0; vector < terms.Length; vector++)
        {
            for (var term = 0; term < terms[vector]; term++)
            {
                foreach (var value in series.Coefficients[term].AsSpan(vector * width, width))
                {
                    target[next++] = Math.Abs(value) > least ? T.CreateTruncating(value) : T.Zero;
                }
            }
        }
    }

    // Neighbouring vectors with the same number of terms, from an offset in bytes within their band.
    private readonly record struct Run(Codelet Add, int Vectors, int Offset, nint Coefficients);
}

/// <summary>A += Σ B_j·C_j, where the B_j are neighbouring vectors and the C_j are numbers.</summary>
internal sealed record AddSeries(Lanes Lanes, int Terms) : CodeletSource(Lanes)
{
    protected override void Write(CodeletBuilder code)
    {
        var sum = code.LoadVector(Address.A, 0);
        for (var term = 0; term < Terms; term++)
        {
            sum = Term.MultiplyAdd(code.LoadVector(Address.B, term), code.LoadNumber(Address.C, term), sum);
        }

        code.StoreVector(Address.A, 0, sum);
        code.Advance(Address.A, Lanes.VectorBytes);
        code.Advance(Address.B, Terms * Lanes.VectorBytes);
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
