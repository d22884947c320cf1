//go:build !amd64 || purego

package lanes

func hostLevel() level { return levelGo }

func sharedKernels(p uint64, _ level) kernels { return portableShared(p) }

func mixedKernels(level) kernels { return portableMixed() }

func panelKernel(uint64, level) panelFunc { return nil }
