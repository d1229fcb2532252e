using CsCheck;

namespace CField.Tests.Vortices;

internal sealed class FinderTests
{
    private static readonly Box Unit = Box.Square(64);

    [TestCase(20.3, 30.8)]
    [TestCase(20, 30)]
    [TestCase(20, 30.5)]
    [TestCase(31.5, 30)]
    [TestCase(32, 32)]
    public void A_core_in_a_cell_on_an_edge_or_on_a_point_is_found_once(double x, double y)
    {
        foreach (
            var (charge, turn) in new[]
            {
                (1, Complex.One),
                (-1, Complex.One),
                (1, Complex.ImaginaryOne),
                (-1, -Complex.One),
                (1, new Complex(0.6, -0.8)),
            }
        )
        {
            var vortex = new Vortex(x, y, charge);
            var field = Planted.Field(Unit, 64, 64, Planted.Cores(3, vortex)).Map(psi => psi * turn);
            Planted.AssertFound(Planted.Sample(field, periodic: false).Vortices(), 0.02, vortex);
        }
    }

    [Test]
    public void Positions_on_the_plain_grid_converge_at_second_order()
    {
        double Error(int points) =>
            Enumerable
                .Range(0, 40)
                .Average(i =>
                {
                    var vortex = new Vortex(30 + 0.137 * i, 31 + 0.219 * i, 1);
                    var field = Planted.Field(Unit, points, points, (x, y) =>
                        Planted.Cores(5, vortex)(x, y) * Complex.FromPolarCoordinates(1, 0.1 * x)
                    );
                    var found = Planted.Sample(field, periodic: false).Vortices(refine: 1).Single();
                    return double.Hypot(found.X - vortex.X, found.Y - vortex.Y);
                });

        Assert.That(Math.Log2(Error(32) / Error(64)), Is.EqualTo(2).Within(0.2));
    }

    [Test]
    public void A_pair_one_cell_apart_is_resolved([Values] bool alongX, [Values(0, 1, 2, 3, 4, 5)] double phase)
    {
        Vortex[] pair = [new(31.5, 20.5, 1), alongX ? new(32.5, 20.5, -1) : new(31.5, 21.5, -1)];
        var field = Planted
            .Field(Unit, 64, 64, Planted.Cores(2, pair))
            .Map(psi => psi * Complex.FromPolarCoordinates(1, phase));
        Planted.AssertFound(field.Vortices(periodic: false), 0.2, pair);
    }

    [Test]
    public void A_pair_one_cell_apart_is_resolved_anywhere_in_a_flow(
        [Values(0, 0.1, 0.25, 0.5, 0.8)] double x,
        [Values(0, 0.3, 0.5)] double y
    )
    {
        Vortex[] pair = [new(31 + x, 20 + y, 1), new(32 + x, 20 + y, -1)];
        var field = Planted.Field(Unit, 64, 64, (u, v) =>
            Planted.Cores(2, pair)(u, v) * Complex.FromPolarCoordinates(1, 0.05 * u - 0.1 * v)
        );
        Planted.AssertFound(field.Vortices(periodic: false), 0.25, pair);
    }

    [Test]
    public void A_double_core_counts_twice([Values(0, 0.3, 0.5)] double offset)
    {
        Vortex core = new(31 + offset, 20 + offset, 1);
        Planted.AssertFound(
            Planted.Field(Unit, 64, 64, Planted.Cores(2, core, core)).Vortices(periodic: false),
            0.75,
            core,
            core
        );
    }

    [Test]
    public void Interpolating_near_cores_comes_close_to_the_refined_count()
    {
        var sample = Planted.Sample(Reference.Grid(), periodic: true);
        Assert.That(
            sample.Vortices().Count,
            Is.GreaterThan(sample.Vortices(1).Count).And.AtMost(sample.Vortices(8).Count)
        );
    }

    [Test]
    public void Vortices_in_the_seam_count_only_in_a_periodic_box()
    {
        var box = new Box(60, 20);
        var field = Planted.Field(box, 75, 40, Planted.Lattice(box, 59.7, 19.8));
        Planted.AssertFound(
            field.Vortices(periodic: true),
            0.01,
            new(59.7, 19.8, 1),
            new(29.7, 9.8, 1),
            new(29.7, 19.8, -1),
            new(59.7, 9.8, -1)
        );
        Planted.AssertFound(field.Vortices(periodic: false), 0.01, new Vortex(29.7, 9.8, 1));
    }

    [TestCase(0)]
    [TestCase(0.7)]
    [TestCase(Math.PI / 2)]
    public void A_real_field_has_no_vortices_even_with_round_off(double phase)
    {
        var field = Planted.Field(Unit, 64, 64, (x, y) =>
            Math.Sin(Math.PI * x / 8) * Math.Cos(Math.PI * (x + y) / 16) * Complex.FromPolarCoordinates(1, phase)
        );
        Assert.That(Planted.Sample(field, periodic: true).Vortices(), Is.Empty);
        Assert.That(Planted.Sample(field, periodic: true).Vortices(refine: 2), Is.Empty);
    }

    [Test]
    public void Net_charge_is_zero_in_a_periodic_box_full_of_ties()
    {
        var fields = Gen.Select(Gen.Int[1, 70], Gen.Int[1, 6])
            .SelectMany(size =>
                Gen.Select(Gen.Int[-1, 1], Gen.Int[-1, 1], (re, im) => new Complex(re, im))
                    .Array[size.Item1 * size.Item2]
                    .Select(values => new Grid<Complex>(Unit, size.Item1, size.Item2, values))
            );
        fields.Holds(300, field => field.Vortices(periodic: true).Sum(vortex => vortex.Charge) == 0);
    }

    [Test]
    public void Random_fields_agree_with_summed_phase_differences([Values(31, 32, 33, 64, 97)] int columns)
    {
        // The two methods differ by design where a step is within 1e-5 of π. These fields have no such step.
        var random = new RandomStream(2, "noise", columns);
        var field = Planted.Field(new(columns, 9), columns, 9, (_, _) => random.NextGaussianPair());
        var expected =
            from row in Enumerable.Range(0, 9)
            from column in Enumerable.Range(0, columns)
            let loop = new[] { (0, 0), (0, 1), (1, 1), (1, 0), (0, 0) }.Select(step =>
                field[(row + step.Item1) % 9, (column + step.Item2) % columns]
            )
            let charge = (int)Math.Round(loop.Zip(loop.Skip(1), (a, b) => (b / a).Phase).Sum() / (2 * Math.PI))
            where charge != 0
            select (row, column, charge);
        Assert.That(
            Planted.Sample(field, periodic: true).Vortices(refine: 1).Select(v => ((int)v.Y, (int)v.X, v.Charge)),
            Is.EqualTo(expected)
        );
    }

    [TestCase(1)]
    [TestCase(2)]
    [TestCase(4)]
    public void The_reference_field_has_the_reference_count(int refine)
    {
        var expected = Reference
            .Exact.GetProperty("field.h5")
            .GetProperty("positive_vortices_by_grid")
            .GetProperty($"{128 * refine}")
            .GetInt32();
        var found = Planted.Sample(Reference.Grid(), periodic: true).Vortices(refine);
        Assert.That(
            (found.Count(v => v.Charge == 1), found.Count(v => v.Charge == -1)),
            Is.EqualTo((expected, expected))
        );
    }

    [Test]
    public void The_reference_field_has_the_reference_cells()
    {
        var expected = Reference
            .Exact.GetProperty("field.h5")
            .GetProperty("first_vortices_row_column_charge")
            .EnumerateArray()
            .Select(cell => (cell[0].GetInt32(), cell[1].GetInt32(), cell[2].GetInt32()));
        var found = Planted.Sample(Reference.Grid(), periodic: true).Vortices(refine: 1);
        Assert.That(
            found.Take(4).Select(v => ((int)(v.Y / found.Dy), (int)(v.X / found.Dx), v.Charge)),
            Is.EqualTo(expected)
        );
    }

    [TestCase(0.3, 1e-12)]
    [TestCase(6, 1e-12)]
    [TestCase(1, 3e-3)]
    [TestCase(1, 3e-2)]
    [TestCase(1, 0)]
    public void The_mask_keeps_cores_and_rejects_what_lies_beyond_a_sharp_edge(double core, double noise)
    {
        Vortex[] planted = [new(28.2, 30.1, 1), new(45.3, 38.6, -1), new(32.1, 14.2, 1)];
        var random = new RandomStream(2, "round-off");
        var field = Planted.Field(Unit, 160, 128, (x, y) =>
            Planted.Cores(core, planted)(x, y)
                * Math.Sqrt(Math.Max(0, 1 - Math.Pow(double.Hypot(x - 32, y - 32) / 24, 2)))
            + noise * random.NextGaussianPair()
        );
        var found = Planted.Sample(field, periodic: false).Vortices();
        Planted.AssertFound(found, 0.2, planted);
        var sample = Planted.Sample(field, periodic: false);
        Assert.That(
            sample.Vortices(refine: 1).Rejected,
            Is.EqualTo(sample.Vortices(refine: 1, threshold: 0).Count - 3).And.GreaterThan(noise > 0 ? 1000 : 0)
        );
    }

    [Test]
    public void The_mask_rejects_round_off_inside_a_small_obstacle()
    {
        var (core, random) = (new Vortex(20.3, 30.8, 1), new RandomStream(2, "round-off"));
        var field = Planted.Field(Unit, 128, 128, (x, y) =>
            double.Hypot(x - 40, y - 32) < 2 ? 1e-14 * random.NextGaussianPair() : Planted.Cores(1, core)(x, y)
        );
        Planted.AssertFound(Planted.Sample(field, periodic: false).Vortices(), 0.1, core);
    }

    [Test]
    public void The_mask_rejects_nothing_in_a_thermal_field() =>
        Assert.That(Planted.Sample(Reference.Grid(), periodic: false).Vortices().Rejected, Is.Zero);
}
