namespace CField.Tests.Transforms;

[Category("Kernel")]
internal sealed class CubicTermTests
{
    [Test]
    public void Every_width_and_precision_matches_the_direct_sum(
        [Values(0, 1, 9)] int maxX,
        [Values(0, 2, 17)] int maxY
    )
    {
        var field = DirectSums.Noise(DirectSums.Basis(maxX, maxY));
        var expected = DirectSums.CubicTerm(field);
        foreach (var lanes in Lanes.Supported<double>())
        {
            Assert.That(
                DirectSums.RelativeError(Apply<double>(field, lanes), expected),
                Is.LessThan(1e-14),
                lanes.ToString()
            );
        }

        foreach (var lanes in Lanes.Supported<float>())
        {
            Assert.That(
                DirectSums.RelativeError(Apply<float>(field, lanes), expected),
                Is.LessThan(2e-6),
                lanes.ToString()
            );
        }
    }

    [Test]
    public void Every_grid_length_up_to_300_matches_the_direct_sum() => CheckLengths(1, 75);

    [Test]
    [Category("Validation")]
    public void Every_grid_length_up_to_4096_matches_the_direct_sum() => CheckLengths(76, 1023);

    [TestCase(58, 58)]
    [TestCase(116, 70)]
    [TestCase(511, 3)]
    [TestCase(3, 511)]
    public void Large_bases_match_the_direct_sum_for_modes_near_the_cutoff(int maxX, int maxY) =>
        CheckSparse(DirectSums.Basis(maxX, maxY));

    [Test]
    [Category("Validation")]
    public void A_grid_of_2048_squared_matches_the_direct_sum() => CheckSparse(DirectSums.Basis(511, 511));

    [Test]
    public void The_lopsided_basis_of_an_even_grid_works([Values(8, 16)] int columns)
    {
        var field = DirectSums.Noise(ModeBasis.OfGrid(new(3, 2), columns, 6));
        Assert.That(DirectSums.RelativeError(Apply<double>(field), DirectSums.CubicTerm(field)), Is.LessThan(1e-14));
    }

    [Test]
    public void The_dot_product_gives_the_reference_energy()
    {
        var field = Reference.Modes();
        using var term = new CubicTerm<double>(field.Basis);
        ArraySegment<double> packed = term.NewVector(),
            cubic = term.NewVector(),
            energies = term.NewVector();
        term.Pack(field.Amplitudes, packed);
        term.Spread(field.Basis.Energies, energies);
        term.Apply(packed, cubic);
        var energy = packed.Select((c, i) => c * (energies[i] * c + Reference.Coupling / 2 * cubic[i])).Sum();
        Assert.That(
            energy,
            Is.EqualTo(Reference.Exact.GetProperty("field.h5").GetProperty("E_C").GetDouble()).Within(1e-10).Percent
        );
    }

    [Test]
    public void Padding_comes_out_zero_in_an_unaligned_vector_that_held_anything()
    {
        var field = DirectSums.Noise(DirectSums.Basis(9, 17));
        using var term = new CubicTerm<double>(field.Basis);
        double[] packed = new double[term.Length],
            result = [.. Enumerable.Repeat(double.NaN, term.Length)];
        term.Pack(field.Amplitudes, packed);
        term.Apply(packed, result);
        Assert.That(result.Select(value => value == 0), Is.EqualTo(packed.Select(value => value == 0)));
    }

    [Test]
    public void Results_do_not_depend_on_threads_and_nothing_is_allocated()
    {
        var field = DirectSums.Noise(DirectSums.Basis(116, 70));
        using var term = new CubicTerm<double>(field.Basis);
        ArraySegment<double> packed = term.NewVector(),
            alone = term.NewVector(),
            shared = term.NewVector();
        term.Pack(field.Amplitudes, packed);
        term.Apply(packed, alone);
        foreach (var threads in new[] { 2, 4, 1, 3, 2, 4 })
        {
            term.Threads = threads;
            term.Apply(packed, shared);
            var before = GC.GetAllocatedBytesForCurrentThread();
            term.Apply(packed, shared);
            Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.Zero);
            Assert.That(shared.AsSpan().SequenceEqual(alone), $"{threads} threads");
        }
    }

    [Test]
    public void A_vector_of_the_wrong_length_is_refused()
    {
        using var term = new CubicTerm<double>(DirectSums.Basis(1, 2));
        Assert.Throws<ArgumentOutOfRangeException>(() =>
            term.Apply(new double[term.Length], new double[term.Length - 1])
        );
    }

    // The largest basis that a grid serves is the one most likely to alias.
    private static void CheckLengths(int least, int most)
    {
        foreach (
            var max in Enumerable
                .Range(least, most - least + 1)
                .GroupBy(max => Radices.AtLeast(4 * max + 1).Length)
                .Select(group => group.Last())
        )
        {
            CheckSparse(DirectSums.Basis(max, 1));
        }

        for (var max = most; max >= least; max--)
        {
            using var term = new CubicTerm<double>(DirectSums.Basis(1, max));
            CheckSparse(term.Basis);
            max = Math.Min(max, (term.Kernel.Points.Rows - Lanes.Widest<double>().Count) / 4 + 1);
        }
    }

    // Forty modes, half of them the outermost, keep the direct sum short.
    private static void CheckSparse(ModeBasis basis)
    {
        var field = new ModeField(basis, new Complex[basis.Count]);
        var random = new RandomStream(1, "modes");
        int[] tips =
        [
            basis.IndexOf(basis.MaxX, 0),
            basis.IndexOf(-basis.MaxX, 0),
            basis.IndexOf(0, basis.MaxY),
            basis.IndexOf(0, -basis.MaxY),
        ];
        var outermost = Enumerable.Range(0, basis.Count).OrderByDescending(mode => basis.Energies[mode]).Take(16);
        foreach (
            var mode in tips.Concat(outermost).Concat(Enumerable.Range(0, 20).Select(_ => random.Next(basis.Count)))
        )
        {
            field.Amplitudes[mode] = random.NextGaussianPair();
        }

        Assert.That(
            DirectSums.RelativeError(Apply<double>(field), DirectSums.CubicTerm(field)),
            Is.LessThan(1e-14),
            $"n_max = {basis.MaxX}, {basis.MaxY}"
        );
    }

    internal static Complex[] Apply<T>(ModeField field, Lanes? lanes = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var term = new CubicTerm<T>(field.Basis, lanes ?? Lanes.Widest<T>());
        var packed = term.NewVector();
        var result = new Complex[field.Basis.Count];
        term.Pack(field.Amplitudes, packed);
        term.Apply(packed, packed);
        term.Unpack(packed, result);
        return result;
    }
}
