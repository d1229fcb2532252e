using static System.FormattableString;

namespace CField.Vortices;

[Plugin("vortices", "Counts vortices of both signs by the phase winding round each grid cell.", ResultsVersion = 1)]
internal sealed class VortexCount(VortexCount.Options options) : IObservable
{
    private static readonly Label[] ListColumns = ["x [um]", "y [um]", "charge"];

    public double RelativeCost => 90;

    public void Measure(Sample sample, Measurements into)
    {
        var vortices = options.Find(sample);
        into.Add("N_v", vortices.Count);
        if (!sample.Gas.Periodic)
        {
            into.Add("N_rejected", vortices.Rejected);
        }
        else if (sample.Grid is not null && vortices.Count > 0)
        {
            var cloud = sample.Cloud(options.Threshold);
            into.Add("N_outside", vortices.Count(vortex => !cloud.Surrounds(vortex)));
        }

        if (options.List)
        {
            into.AddList("vortices", ListColumns);
            foreach (var vortex in vortices)
            {
                into.AddRow("vortices", ListColumns, vortex.X, vortex.Y, vortex.Charge);
            }
        }

        if (sample.Index == 0)
        {
            into.Add("pitch_x [um]", vortices.Dx);
            into.Add("pitch_y [um]", vortices.Dy);
            into.Keep(PhasePicture.Of(sample.Field(), vortices, sample.Name ?? ""));
        }
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        var result = averages.ToResult();
        result.Values.Clear();
        result.Add("N_v", averages["N_v"]);
        double dx = averages["pitch_x"].Value,
            dy = averages["pitch_y"].Value;
        result.Notes.Add(
            Invariant($"Vortices are counted on a grid of pitch {dx:G3} × {dy:G3} µm; closer pairs can be missed.")
        );
        if (averages.Has("N_rejected"))
        {
            result.Add("N_rejected", averages["N_rejected"]);
            result.Notes.Add(
                Invariant(
                    $"The density mask rejected {averages["N_rejected"].Value:G6} windings a field as lying outside the cloud."
                )
            );
        }

        if (averages["N_outside"].Value > 0)
        {
            result.Warnings.Add(
                "Some of the vortices lie where there are almost no atoms. If this is a trapped cloud, "
                    + "set periodic to false to leave them out."
            );
        }

        return result;
    }

    internal sealed record Options : SearchOptions
    {
        [Option("Whether to list every vortex of every sample.")]
        public bool List { get; init; }
    }
}
