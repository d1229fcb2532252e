namespace CField.Fitters;

/// <summary>y = Low + Drop/(1 + exp((x − Centre)/Width)), which falls fastest at its centre.</summary>
internal readonly record struct Sigmoid(double Low, double Drop, double Centre, double Width)
{
    private const int TrialCentres = 48;
    private const int TrialWidths = 6;

    public double At(double x) => Low + Drop * Shape(x);

    /// <summary>The best of a coarse table of centres and widths, as a start for <see cref="Refine"/>.</summary>
    public static Sigmoid Search(double[] x, double[] y, double[] weights)
    {
        var span = x[^1] - x[0];
        var trials =
            from centre in Enumerable.Range(0, TrialCentres)
            from halvings in Enumerable.Range(0, TrialWidths)
            let position = x[0] + span * (centre + 0.5) / TrialCentres
            let width = span / (4 << halvings)
            select new Sigmoid(Low: 0, Drop: 1, position, width).WithBestLevels(x, y, weights);
        return trials.MaxBy(trial => trial.Gain).Curve;
    }

    /// <summary>
    /// Weighted least squares from this curve on, with the width kept above <paramref name="narrowest"/>.
    /// </summary>
    public Sigmoid Refine(double[] x, double[] y, double[] weights, double narrowest)
    {
        // The parameters are scaled by the starting curve, so that all are of order one.
        var start = this;
        Sigmoid Curve(double[] p) =>
            new(
                Low: start.Low + start.Drop * p[0],
                Drop: start.Drop * (1 + p[1]),
                Centre: start.Centre + start.Width * p[2],
                Width: narrowest + start.Width * Math.Exp(p[3])
            );

        void Residuals(double[] p, double[] into)
        {
            var curve = Curve(p);
            for (var i = 0; i < x.Length; i++)
            {
                into[i] = (y[i] - curve.At(x[i])) * Math.Sqrt(weights[i]);
            }
        }

        var search = new Marquardt(x.Length, Residuals) { Scales = [1, 1, 1, 1], MostSteps = 60 };
        return Curve(search.From(new double[4]).Parameters);
    }

    private double Shape(double x) => 1 / (1 + Math.Exp((x - Centre) / Width));

    // Linear regression of y on the shape, and by how much it lowers the sum of squares; a rise counts as a loss.
    private (Sigmoid Curve, double Gain) WithBestLevels(double[] x, double[] y, double[] weights)
    {
        double total = 0;
        double sumShape = 0;
        double sumY = 0;
        double sumSquares = 0;
        double sumProducts = 0;
        for (var i = 0; i < x.Length; i++)
        {
            var shape = Shape(x[i]);
            total += weights[i];
            sumShape += weights[i] * shape;
            sumY += weights[i] * y[i];
            sumSquares += weights[i] * shape * shape;
            sumProducts += weights[i] * shape * y[i];
        }

        double covariance = sumProducts - sumShape * sumY / total;
        double drop = covariance / (sumSquares - sumShape * sumShape / total);
        return (this with { Low = (sumY - drop * sumShape) / total, Drop = drop }, drop * Math.Abs(covariance));
    }
}
