namespace Headwater.Refinement;

internal static class Knobs
{
    public static readonly Dictionary<string, double> Values = [];
    public static double Fixed => Get("fixed", 0.1);
    public static double Inner => Get("inner", 30);
    public static double InnerTol => Get("itol", 0.003);
    public static bool Verbose => Get("v", 0) > 0;
    public static int Backtracks;
    public static Func<Model.Mesh, double[], string>? Error { get; set; }
    public static double Get(string name, double value) => Values.GetValueOrDefault(name, value);
}
