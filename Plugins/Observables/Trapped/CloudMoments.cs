namespace CField.Observables;

/// <summary>
/// ⟨f⟩ = ∫ f·|ψ|² d²x / ∫ |ψ|² d²x, for f = x, y and r². The I-region does not move, and is left out.
/// </summary>
[Plugin(
    "moments",
    "Measures the cloud's centre of mass, its mean square radius about the middle of the box, and its widths.",
    ResultsVersion = 1,
    Method = "The cloud's position and size are the first and second moments of the c-field's density.",
    Gives = "x y r2 width_x width_y"
)]
internal sealed class CloudMoments : IObservable
{
    public double RelativeCost => 3;

    public void Measure(Sample sample, Measurements into)
    {
        var field = sample.Field();
        var vacuum = sample.VacuumDensity();
        var (inColumn, inRow) = (new double[field.Columns], new double[field.Rows]);
        for (var row = 0; row < field.Rows; row++)
        {
            for (var column = 0; column < field.Columns; column++)
            {
                var density = field[row, column].Squared() - vacuum;
                inColumn[column] += density;
                inRow[row] += density;
            }
        }

        if (inRow.Sum() <= 0)
        {
            into.Skip("it holds no atoms");
            return;
        }

        var x = AboutTheMiddle(inColumn, field.Dx, sample.Gas.Periodic);
        var y = AboutTheMiddle(inRow, field.Dy, sample.Gas.Periodic);
        var middle = sample.Gas.Middle();
        into.Add("x [um]", middle.X + x.Mean);
        into.Add("y [um]", middle.Y + y.Mean);
        into.Add(new("r2", "um^2", "⟨r^{2}⟩"), x.MeanSquare + y.MeanSquare);
        into.Add(new("width_x", "um", "σ_{x}"), Math.Sqrt(Math.Max(0, x.MeanSquare - x.Mean * x.Mean)));
        into.Add(new("width_y", "um", "σ_{y}"), Math.Sqrt(Math.Max(0, y.MeanSquare - y.Mean * y.Mean)));
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        var result = averages.ToResult();
        if (source.Gas?.Cloud?.IRegionDensity is not null)
        {
            result.Notes.Add(
                "The moments are the c-field's, whose thermal wings depend on the box and the lattice. They show how "
                    + "the cloud moves; 'density-profile' gives its true size."
            );
        }

        return result;
    }

    private static (double Mean, double MeanSquare) AboutTheMiddle(double[] weights, double pitch, bool periodic)
    {
        double first = 0;
        double second = 0;
        for (var i = 0; i < weights.Length; i++)
        {
            var position = (i - weights.Length / 2.0) * pitch;

            // In a periodic box the first point lies at −L/2 and at +L/2 alike.
            first += periodic && i == 0 ? 0 : weights[i] * position;
            second += weights[i] * position * position;
        }

        var total = weights.Sum();
        return (first / total, second / total);
    }
}
