using Headwater.Forward;
using Headwater.Model;

namespace Headwater.Refinement;

/// <summary>The grids that refinement may solve on: the results' grid, halved and doubled.</summary>
internal static class GridLadder
{
    /// <summary>In nodes times steps: a solve that takes hundredths of a second, and one that takes about a second.</summary>
    private const double CheapWork = 1.2e7, MostWork = 3e8;

    /// <summary>By dimension, the fewest nodes worth starting on, and the most that are worth going beyond the results' grid for.</summary>
    private static readonly (int Fewest, int Most)[] Sizes = [(90, 1000), (2400, 42_000), (12_000, 42_000)];

    /// <summary>From coarse to fine, each with an estimate of its time steps.</summary>
    public static List<(Grid Grid, double Steps)> For(Survey survey) =>
        For(survey.Mesh, survey.Range, survey.Data.Length == 0 ? double.PositiveInfinity : survey.Data.Sum(series => (double)series.Times.Length), 1);

    /// <summary>A grid for test data: finer than every rung, with room for the other range that the data will give.</summary>
    public static Grid FinerThanAll(Mesh results, StateRange range) =>
        Scaled(For(results, range, double.PositiveInfinity, 2)[^1].Grid, 1.5);

    /// <summary>Whether a mesh is fine enough for its domain: a coarse one can lose a thin part.</summary>
    public static bool Resolves(Mesh mesh) =>
        mesh.Inside.Length == mesh.Grid.Count || mesh.Kinds.Count(kind => kind == NodeKind.Interior) > 0.6 * mesh.Inside.Length;

    /// <summary>Coarsening takes no axis below <paramref name="fewest"/> nodes.</summary>
    public static Grid Scaled(Grid grid, double factor, int fewest = 11) =>
        new([.. grid.Nodes.Select(n => Math.Max(Math.Min(n, fewest), (int)Math.Ceiling((n - 1) * factor) + 1))]);

    private static List<(Grid Grid, double Steps)> For(Mesh results, StateRange range, double samples, double allowance)
    {
        var grids = Candidates(results.Grid);
        var usual = grids.FindIndex(grid => grid.Count >= results.Grid.Count || Resolves(results.On(grid)));
        var scheme = new Discretisation(results.On(grids[usual]), range, SchemeSettings.Inversion);
        List<(Grid Grid, double Steps)> rungs = [(grids[usual], scheme.Steps)];

        // Tables are read one cell at a time.
        var cost = scheme.Flux.Tables.Length + scheme.Reaction.Tables.Length > 0 ? 10 : 1;
        bool DispersionRules((Grid Grid, double Steps) rung) => results.Problem.Disperses && rung.Steps > 8 * rung.Grid.Nodes.Max();

        // Where dispersion sets the time step it also wipes out detail, so a coarser start is both needed and enough.
        while (DispersionRules(rungs[0]) && rungs[0].Grid.Nodes.Max() > 40 && Scaled(rungs[0].Grid, 0.5) is var coarser && Resolves(results.On(coarser)))
        {
            rungs.Insert(0, (coarser, rungs[0].Steps / 4));
        }

        // A large grid is worth its cost only if the results need it and there are samples enough to fill it.
        foreach (var grid in grids[(usual + 1)..])
        {
            var steps = rungs[^1].Steps * (DispersionRules(rungs[^1]) ? 4 : results.Problem.Disperses ? 3 : 2);
            var work = cost * grid.Count * steps / allowance;
            if (!(IsSmall(grid) && work < CheapWork) && !(grid.Count <= results.Grid.Count && grid.Count < 2 * samples && work < MostWork))
            {
                break;
            }

            rungs.Add((grid, steps));
        }

        return rungs;
    }

    private static bool IsSmall(Grid grid) => grid.Count <= Sizes[grid.Dimension - 1].Most;

    private static List<Grid> Candidates(Grid results)
    {
        List<Grid> grids = [results];
        while (Scaled(grids[0], 0.5) is var coarser && coarser.Count >= Sizes[results.Dimension - 1].Fewest && !coarser.SameAs(grids[0]))
        {
            grids.Insert(0, coarser);
        }

        while (IsSmall(Scaled(grids[^1], 2)))
        {
            grids.Add(Scaled(grids[^1], 2));
        }

        // A results' grid too coarse for the solver is only sampled.
        return grids.FindAll(grid => grid == grids[^1] || 4 * grid.Count >= Sizes[results.Dimension - 1].Fewest);
    }
}
