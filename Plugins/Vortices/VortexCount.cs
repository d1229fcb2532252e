using static System.FormattableString;

namespace CField.Vortices;

[Plugin(
    "vortices",
    "Counts vortices of both signs by the phase winding round each grid cell.",
    ResultsVersion = 2,
    Method = "Vortices were found from the winding of the phase round each cell of a grid.",
    Gives = "N_v cloud_area N_rejected x y charge"
)]
internal sealed class VortexCount(VortexCount.Options options) : IObservable
{
    // Noise that the mask missed shows as many vortices in gas below this share of the typical density.
    private const double ThinGas = 0.1;
    private const int ManyVortices = 10;

    private static readonly Label[] ListColumns = ["x [um]", "y [um]", "charge"];

    public double RelativeCost => 90;

    public void Measure(Sample sample, Measurements into)
    {
        var vortices = options.Find(sample);
        var region = options.Region(sample);
        into.Add("N_v", vortices.Count);
        if (region is not null)
        {
            into.Add("cloud_area [um^2]", region.Area);
        }
        else if (!sample.Gas.Periodic)
        {
            into.Add("N_rejected", vortices.Rejected);
        }

        if (sample.Grid is not null && vortices.Count > 0)
        {
            into.Add("N_outside", sample.Gas.Periodic ? CountBelow(options.Threshold) : 0);
            into.Add("N_thin", vortices.Count >= ManyVortices && options.Threshold > 0 ? CountBelow(ThinGas) : 0);
        }

        if (options.List)
        {
            var (left, bottom) = sample.Gas.Origin();
            into.AddList("vortices", ListColumns);
            foreach (var vortex in vortices)
            {
                into.AddRow("vortices", ListColumns, left + vortex.X, bottom + vortex.Y, vortex.Charge);
            }
        }

        if (sample.Index == 0)
        {
            into.Add("pitch_x [um]", vortices.Dx);
            into.Add("pitch_y [um]", vortices.Dy);
            into.Keep(PhasePicture.Of(sample.Field(), vortices, sample.Name ?? "", sample.Gas, region));
        }

        int CountBelow(double threshold)
        {
            var cloud = sample.Cloud(threshold);
            return vortices.Count(vortex => !cloud.Surrounds(vortex));
        }
    }

    public StepResult Summarize(Averages averages, StepInput source)
    {
        var result = averages.ToResult();
        result.Values.Clear();
        result.Add("N_v", averages["N_v"]);
        if (averages["pitch_x"].HasValue)
        {
            var pitch = Invariant($"{averages["pitch_x"].Value:G3} × {averages["pitch_y"].Value:G3} µm");
            result.Notes.Add($"Vortices are counted on a grid of pitch {pitch}; closer pairs can be missed.");
        }

        if (averages.Has("cloud_area"))
        {
            result.Add("cloud_area [um^2]", averages["cloud_area"]);
            options.DescribeRegion(source.Gas, result);
        }

        if (averages.Has("N_rejected"))
        {
            var rejected = averages["N_rejected"];
            result.Add("N_rejected", rejected);
            result.Notes.Add(
                Invariant($"The density mask rejected {rejected.Value:G6} windings a field as lying outside the cloud.")
            );
        }

        // A thermal gas has chance voids, in which a few of its vortices lie.
        if (averages["N_outside"].Value > 0.02 * averages["N_v"].Value)
        {
            result.Warnings.Add(
                "Some of the vortices lie where there are almost no atoms. If this is a trapped cloud, "
                    + "set the source's 'periodic' to false to leave them out."
            );
        }
        else if (averages["N_thin"].Value > 0.7 * averages["N_v"].Value)
        {
            var open = source.Gas?.Periodic == false ? "" : "set the source's 'periodic' to false and ";
            result.Warnings.Add(
                "Most of the vortices lie where the gas has less than a tenth of its typical density. If that is "
                    + $"noise round a cloud, {open}raise 'threshold' to leave them out."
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
