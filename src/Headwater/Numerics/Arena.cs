using System.Runtime.InteropServices;

namespace Headwater.Numerics;

/// <summary>Owns zeroed, aligned buffers outside the collected heap, and frees them together.</summary>
internal sealed unsafe class Arena : IDisposable
{
    private readonly List<nint> blocks = [];

    public T* Allocate<T>(long count)
        where T : unmanaged
    {
        // Staggered starts keep equally long buffers out of each other's cache sets.
        var stagger = (blocks.Count % 16 * 3 + 1) * Simd.Alignment;
        var block = (nint)NativeMemory.AllocZeroed((nuint)(count * sizeof(T) + stagger + Simd.Alignment));
        blocks.Add(block);
        return (T*)((block + stagger) & ~(nint)(Simd.Alignment - 1));
    }

    public void Dispose()
    {
        foreach (var block in blocks)
        {
            NativeMemory.Free((void*)block);
        }

        blocks.Clear();
    }
}
