using System.Numerics;

namespace CField.Numerics;

/// <summary>
/// Lagrange interpolation on the 4 × 4 points round a cell, in fractions (u, v) of the cell from its lowest corner.
/// </summary>
internal readonly struct Bicubic(Grid<Complex> field, bool periodic, int row, int column)
{
    /// <summary>Newton's method; null if it leaves the cell, or finds a core of the other sign.</summary>
    public (double U, double V)? Zero(double u, double v, int charge)
    {
        const double Step = 1e-6;
        double jacobian = 0;
        double move = 1;
        for (var i = 0; i < 12 && move > 1e-4; i++)
        {
            var psi = At(u, v);
            Complex alongU = (At(u + Step, v) - psi) / Step;
            Complex alongV = (At(u, v + Step) - psi) / Step;
            jacobian = Cell.Cross(alongU, alongV);
            double du = Cell.Cross(psi, alongV) / jacobian;
            double dv = Cell.Cross(alongU, psi) / jacobian;
            u -= du;
            v -= dv;
            move = Math.Abs(du) + Math.Abs(dv);
        }

        return move <= 1e-4 && Cell.Outside(u, v) < 0.55 && jacobian * charge > 0 ? (u, v) : null;
    }

    public Complex At(double u, double v)
    {
        var sum = Complex.Zero;
        for (var j = -1; j <= 2; j++)
        {
            var weight = Weight(j, v);
            var line = EdgeTest.Index(row + j, field.Rows, periodic);
            for (var i = -1; i <= 2; i++)
            {
                sum += Weight(i, u) * weight * field[line, EdgeTest.Index(column + i, field.Columns, periodic)];
            }
        }

        return sum * Cell.Turn;

        static double Weight(int node, double t) =>
            node switch
            {
                -1 => -t * (t - 1) * (t - 2) / 6,
                0 => (t + 1) * (t - 1) * (t - 2) / 2,
                1 => -(t + 1) * t * (t - 2) / 2,
                _ => (t + 1) * t * (t - 1) / 6,
            };
    }
}
