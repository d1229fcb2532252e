namespace CField.Tests.Transforms;

[Category("Kernel")]
internal sealed class FourierTests
{
    [Test]
    public void Every_length_up_to_64_matches_the_direct_sum()
    {
        for (var length = 1; length <= 64; length++)
        {
            Check(length, 3, length % 2 == 0 ? 1 : -1);
        }
    }

    [Test]
    [Category("Validation")]
    public void Every_length_up_to_1100_matches_the_direct_sum()
    {
        for (var length = 65; length <= 1100; length++)
        {
            Check(length, 2, length % 2 == 0 ? 1 : -1);
        }
    }

    [TestCase(1, 17)]
    [TestCase(19, 23)]
    [TestCase(40, 27)]
    [TestCase(768, 1)]
    [TestCase(1009, 1)]
    [TestCase(2, 1024)]
    [TestCase(30030, 1)]
    public void Other_shapes_match_the_direct_sum(int columns, int rows)
    {
        Check(columns, rows, +1);
        Check(columns, rows, -1);
    }

    [TestCase(1, 16)]
    [TestCase(113, 120)]
    [TestCase(233, 240)]
    [TestCase(256, 256)]
    [TestCase(1025, 1080)]
    public void Good_sizes_have_only_small_factors(int least, int expected) =>
        Assert.That(Fourier.GoodSize(least), Is.EqualTo(expected));

    [TestCase(48, 40)]
    [TestCase(19, 23)]
    [TestCase(4, 3)]
    [TestCase(1, 1)]
    public void A_grid_holds_the_sum_of_plane_waves_even_when_it_is_too_coarse_for_them(int columns, int rows)
    {
        var field = DirectSums.Noise(DirectSums.Basis(5, 3));
        var basis = field.Basis;
        var expected = Enumerable
            .Range(0, columns * rows)
            .Select(point =>
                field
                    .Amplitudes.Select(
                        (c, mode) =>
                            c
                            * DirectSums.Wave(
                                (double)basis.Nx[mode] * (point % columns) / columns
                                    + (double)basis.Ny[mode] * (point / columns) / rows
                            )
                    )
                    .Aggregate(Complex.Add) / Math.Sqrt(basis.Box.Area)
            );
        Assert.That(DirectSums.RelativeError(field.ToGrid(columns, rows).Values, [.. expected]), Is.LessThan(1e-13));
    }

    [TestCase(11, 7)]
    [TestCase(38, 24)]
    public void Modes_survive_the_trip_to_a_grid_and_back(int columns, int rows)
    {
        var field = DirectSums.Noise(DirectSums.Basis(5, 3));
        Assert.That(
            DirectSums.RelativeError(field.ToGrid(columns, rows).ToModes(field.Basis).Amplitudes, field.Amplitudes),
            Is.LessThan(1e-14)
        );
    }

    [Test]
    public void Modes_that_a_grid_does_not_hold_are_zero()
    {
        var basis = DirectSums.Basis(5, 3);
        var grid = new Grid<Complex>(basis.Box, 4, 3, DirectSums.Noise(12));
        var field = grid.ToModes(basis);
        Assert.That(field.Amplitudes.Count(c => c != 0), Is.EqualTo(12));
        Assert.That(DirectSums.RelativeError(field.ToGrid(4, 3).Values, grid.Values), Is.LessThan(1e-14));
    }

    // Compares up to 256 outputs, spread over the whole result.
    private static void Check(int columns, int rows, int sign)
    {
        var input = DirectSums.Noise(columns * rows);
        Complex[] output = [.. input];
        Fourier.Transform(output, columns, rows, sign);
        var count = Math.Min(input.Length, input.Length > 10_000 ? 16 : 256);
        var points = Enumerable.Range(0, count).Select(i => (int)(i * 7919L % input.Length)).ToList();
        var expected = points.ConvertAll(k =>
            input
                .Select(
                    (value, j) =>
                        value
                        * DirectSums.Wave(
                            sign * (Turns(j % columns, k % columns, columns) + Turns(j / columns, k / columns, rows))
                        )
                )
                .Aggregate(Complex.Add)
        );
        Assert.That(
            DirectSums.RelativeError(points.Select(k => output[k]), expected),
            Is.LessThan(1e-13),
            $"{columns} × {rows}"
        );
    }

    private static double Turns(long j, long k, int length) => (double)(j * k % length) / length;
}
