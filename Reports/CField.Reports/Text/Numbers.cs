using System.Globalization;

namespace CField.Reports;

/// <summary>Writes numbers for print. Powers of ten are figure text.</summary>
internal static class Numbers
{
    /// <summary>A value with its error to two digits, and rounded to match: <c>0.342 ± 0.012</c>.</summary>
    public static string Of(Estimate estimate)
    {
        if (!estimate.HasValue)
        {
            return "—";
        }

        var (value, error) = (estimate.Value, estimate.Error);
        if (!double.IsFinite(error))
        {
            return $"{Significant(value, 4)} ± ?";
        }

        // An error this small is round-off in a conserved quantity, since samples are stored in single precision.
        return error <= 1e-8 * Math.Abs(value) ? Significant(value, 6) : WithError(value, error);
    }

    /// <summary>A value with its statistical and systematic errors, rounded to two digits of the larger.</summary>
    public static string Of(Estimate estimate, double systematic)
    {
        var statistical = double.IsFinite(estimate.Error) ? estimate.Error : 0;
        var decimals = 1 - Exponent(Math.Max(statistical, systematic), 2);
        var first = double.IsFinite(estimate.Error) ? Fixed(statistical, decimals) : "?";
        return decimals > 8
            ? $"{Of(estimate)} ± {Significant(systematic, 2)}"
            : $"{Fixed(estimate.Value, decimals)} ± {first} ± {Fixed(systematic, decimals)}";
    }

    /// <summary>A number with a fixed count of decimals, which rounds to tens or hundreds if negative.</summary>
    public static string Fixed(double value, int decimals)
    {
        var rounded = decimals < 0 ? Math.Round(value / Math.Pow(10, -decimals)) * Math.Pow(10, -decimals) : value;
        var digits = Math.Abs(rounded).ToString($"F{Math.Max(decimals, 0)}", CultureInfo.InvariantCulture);
        return value < 0 && digits.AsSpan().ContainsAnyInRange('1', '9') ? "−" + digits : digits;
    }

    /// <summary>A number to at most so many digits, without trailing zeros.</summary>
    public static string Significant(double value, int digits) =>
        value == 0 ? "0"
        : Exponent(value, digits) is >= -4 and < 7 and var exponent
            ? Trim(Fixed(value, Math.Max(digits - 1 - exponent, 0)))
        : Scientific(value, digits);

    /// <summary>A number as <c>2.5×10^{−5}</c>, or <c>10^{3}</c>.</summary>
    public static string Scientific(double value, int digits)
    {
        var exponent = Exponent(value, digits);
        var mantissa = Trim(Fixed(value / Math.Pow(10, exponent), digits - 1));
        return value == 0 ? "0"
            : mantissa == "1" ? Power(exponent)
            : $"{mantissa}×{Power(exponent)}";
    }

    private static string WithError(double value, double error)
    {
        var last = Exponent(error, 2) - 1;
        var exponent = Exponent(Math.Max(Math.Abs(value), error), 2);
        if (exponent is >= -3 and < 7)
        {
            return $"{Fixed(value, -last)} ± {Fixed(error, -last)}";
        }

        var scale = Math.Pow(10, exponent);
        return $"({Fixed(value / scale, exponent - last)} ± {Fixed(error / scale, exponent - last)})×{Power(exponent)}";
    }

    private static string Power(int exponent) => $"10^{{{Fixed(exponent, 0)}}}";

    /// <summary>The power of ten of the leading digit, after rounding to so many digits.</summary>
    private static int Exponent(double value, int digits) =>
        int.Parse(
            value.ToString($"E{digits - 1}", CultureInfo.InvariantCulture).Split('E')[1],
            CultureInfo.InvariantCulture
        );

    private static string Trim(string number) => number.Contains('.') ? number.TrimEnd('0').TrimEnd('.') : number;
}
