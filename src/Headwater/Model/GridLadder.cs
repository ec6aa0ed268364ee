namespace Headwater.Model;

/// <summary>The grids that refinement may solve on, each twice as fine as the one before. The results' grid is one of them.</summary>
internal static class GridLadder
{
    /// <summary>By dimension, the fewest nodes worth starting on, and the most that cost next to nothing.</summary>
    private static readonly (int Fewest, int Cheap)[] Sizes = [(90, 1000), (2400, 42_000), (12_000, 42_000)];

    public static List<Grid> For(Grid results)
    {
        List<Grid> grids = [results];
        while (Scaled(grids[0], 0.5) is var coarser && coarser.Count >= Sizes[results.Dimension - 1].Fewest && !coarser.SameAs(grids[0]))
        {
            grids.Insert(0, coarser);
        }

        while (IsCheap(Scaled(grids[^1], 2)))
        {
            grids.Add(Scaled(grids[^1], 2));
        }

        return grids;
    }

    public static bool IsCheap(Grid grid) => grid.Count <= Sizes[grid.Dimension - 1].Cheap;

    /// <summary>Whether a mesh is fine enough for its domain: a coarse one can lose a thin part.</summary>
    public static bool Resolves(Mesh mesh) =>
        mesh.Inside.Length == mesh.Grid.Count || mesh.Kinds.Count(kind => kind == NodeKind.Interior) > 0.6 * mesh.Inside.Length;

    /// <summary>A grid for test data: finer than every rung, and sharing few nodes with them.</summary>
    public static Grid FinerThanAll(Grid results) => Scaled(For(results)[^1], results.Dimension == 1 ? 2.5 : 1.5);

    /// <summary>Coarsening leaves a short axis alone.</summary>
    public static Grid Scaled(Grid grid, double factor) =>
        new([.. grid.Nodes.Select(n => Math.Max(Math.Min(n, 11), (int)Math.Ceiling((n - 1) * factor) + 1))]);
}
