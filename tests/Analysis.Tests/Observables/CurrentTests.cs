using CField.Observables;

namespace CField.Tests.Observables;

internal sealed class CurrentTests
{
    [Test]
    public void The_direct_sum_matches_the_reference()
    {
        var exact = Reference.Exact.GetProperty("field.h5");
        var (along, across) = DirectSum(Reference.Modes(), 1, 2);
        Assert.That(along, Is.EqualTo(exact.GetProperty("chi_l_at_nx1_ny2").GetDouble()).Within(1e-8));
        Assert.That(across, Is.EqualTo(exact.GetProperty("chi_t_at_nx1_ny2").GetDouble()).Within(1e-8));
    }

    [Test]
    public void The_reference_grid_matches_the_direct_sum() =>
        AssertMatchesDirectSum(
            new CurrentCorrelations(new() { MaxWaveNumber = 0.7 }).Measure(new Gas(Box.Square(50)), Reference.Grid()),
            Reference.Modes(),
            0.7
        );

    [Test]
    public void Nothing_is_aliased_up_to_the_cutoff_in_a_rectangular_box()
    {
        var field = Ensembles.Gaussian(ModeBasis.Circle(new(23, 14), 3), _ => 5, new RandomStream(1, "currents"));
        AssertMatchesDirectSum(
            new CurrentCorrelations(new() { MaxWaveNumber = 9 }).Measure(new Gas(field.Basis.Box), field),
            field,
            3
        );
    }

    [Test]
    public void A_box_with_no_low_wave_number_is_left_out() =>
        Assert.That(
            () =>
                new CurrentCorrelations(new()).Measure(
                    new Gas(Box.Square(2)),
                    Reference.Grid() with
                    {
                        Box = Box.Square(2),
                    }
                ),
            Throws.TypeOf<NotApplicableException>()
        );

    private static void AssertMatchesDirectSum(StepResult result, ModeField field, double reach)
    {
        var wanted = ModeBasis.Circle(field.Basis.Box, reach);
        var shells = Enumerable
            .Range(0, wanted.Count)
            .Where(i => i != wanted.Zero)
            .OrderBy(i => wanted.Energies[i])
            .GroupBy(
                i => Math.Round(Math.Sqrt(2 * wanted.Energies[i]), 10),
                i => DirectSum(field, wanted.Nx[i], wanted.Ny[i])
            )
            .ToList();
        Assert.That(result.Numbers("k"), Is.EqualTo(shells.Select(shell => shell.Key)).Within(1e-9));
        Assert.That(result.Numbers("modes_in_shell"), Is.EqualTo(shells.Select(shell => shell.Count())));
        Assert.That(
            result.Numbers("chi_l"),
            Is.EqualTo(shells.Select(shell => shell.Average(chi => chi.Along))).Within(1e-7).Percent
        );
        Assert.That(
            result.Numbers("chi_t"),
            Is.EqualTo(shells.Select(shell => shell.Average(chi => chi.Across))).Within(1e-7).Percent
        );
    }

    // j_k = Σ_q (q + k/2)·c_q*·c_{q+k}/√(L_x·L_y).
    private static (double Along, double Across) DirectSum(ModeField field, int nx, int ny)
    {
        var basis = field.Basis;
        double kx = 2 * Math.PI * nx / basis.Box.Width,
            ky = 2 * Math.PI * ny / basis.Box.Height;
        Complex jx = 0,
            jy = 0;
        for (var q = 0; q < basis.Count; q++)
        {
            if (basis.IndexOf(basis.Nx[q] + nx, basis.Ny[q] + ny) is >= 0 and var shifted)
            {
                var product = Complex.Conjugate(field.Amplitudes[q]) * field.Amplitudes[shifted];
                jx += (basis.Kx[q] + kx / 2) * product;
                jy += (basis.Ky[q] + ky / 2) * product;
            }
        }

        var norm = basis.Box.Area * (kx * kx + ky * ky);
        return ((kx * jx + ky * jy).Squared() / norm, (kx * jy - ky * jx).Squared() / norm);
    }
}
